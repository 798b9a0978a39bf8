"""A page is read as Chromium shows it."""

import random
from email.message import EmailMessage

import pytest

from hawse.pipeline.read.formats.html.tables import read_html
from support.reading.samples import load, refusal

MASS = "bow_anchor_kg"
STYLES = """<style>
  .old { text-decoration: line-through } td.old.kept { text-decoration: none }
  .gone, .a > .b { display: none } .shown { display: inline !important }
  .note { vertical-align: super } .tonnes::after { content: " t" }
  .tick:before { content: "\\f00c" }
  .lamp { background: url(on.png) } .badge { color: #fff; background: green }
  @media print { td { text-decoration: line-through } } ::-moz-unknown { display: none }
</style>"""
# The field, the cell, the right value, and the finding.
CELLS = [
    (MASS, "<td>900<sup><a href=#n>[12]</a></sup>", 900, "cell_mark_ignored"),
    (MASS, "<td>900<span class=note>1</span>", 900, "cell_mark_ignored"),
    (MASS, "<td><span style='DISPLAY:None'>000900</span>900", 900, "cell_mark_ignored"),
    (MASS, "<td class=a><i class=b>1</i>900", 900, "cell_mark_ignored"),
    (MASS, "<td><span hidden>1</span>900<!-- 1 --><script>1</script>", 900, "cell_mark_ignored"),
    (MASS, "<td><span class='gone shown'>1</span>400", 1400, None),
    (MASS, "<td><span class=badge>2</span> x 700", 1400, None),
    (MASS, "<td><del>900</del><ins>1200</ins>", 1200, "cell_partly_struck"),
    (MASS, "<td class=old>900", None, "cell_struck_out"),
    (MASS, "<td class='old kept'>900", 900, None),
    (MASS, "<td class=tonnes>1.4", 1400, None),
    (MASS, "<td><div>2</div><div>450</div>", None, "cell_unreadable"),
    (MASS, "<td>1\n400", 1400, None),
    (MASS, "<td><input value=900>", 900, None),
    (MASS, "<td><table><tr><td>900</table>", 900, None),
    (MASS, "<td><table><tr><td>2<td>450</table>", None, "cell_not_text"),
    (MASS, "<td>900 <img src=info.png>", 900, None),
    ("pushes", "<td><label><input type=CHECKBOX checked hidden><i class=box></i></label>", 1, None),
    ("pushes", "<td><input type=checkbox><input type=hidden value=true>", 0, None),
    ("pushes", "<td><span role=checkbox aria-checked=mixed></span>", None, "cell_placeholder"),
    ("pushes", "<td><select><option>no<option selected>yes</select>", 1, None),
    ("pushes", "<td><img src=1.png alt=Ja>", 1, None),
    ("pushes", "<td><img src=1.png alt=x>", None, "cell_not_text"),
    ("pushes", "<td><img src=tick.png>", None, "cell_not_text"),
    ("pushes", "<td><i class='fa fa-check'></i>", None, "cell_not_text"),
    ("pushes", "<td><svg><path d='M0 0'/></svg>", None, "cell_not_text"),
    ("pushes", "<td class=tick>", None, "cell_not_text"),
    ("pushes", "<td class=lamp>&nbsp;", None, "cell_not_text"),
    ("pushes", "<td><span hidden>yes</span>", None, "cell_format_unclear"),
]


@pytest.mark.parametrize(("field", "cell", "value", "code"), CELLS)
def test_a_cell(field, cell, value, code):
    loaded = load(
        {"a.html": f"{STYLES}<table><tr><th>eni<th>{field}<tr><td>02390001{cell}</table>"}
    )
    assert (loaded.column(field), loaded.codes) == ([value], [code] if code else [])
    assert all(source.endswith("B2") for source in loaded.notes["source"])


def test_a_row_is_struck_out_by_its_class():
    rows = "<tr class=old><td>02390001<td>80<tr><td>02390002<td>81"
    loaded = load({"a.html": f"{STYLES}<table><tr><th>eni<th>length{rows}</table>"})
    assert (loaded.column("length_m"), loaded.sources("row_struck_out")) == ([81], ["a.html, 2:2"])


def test_a_hidden_column_is_read_as_in_a_workbook():
    page = (
        "<table><tr><th>eni<th hidden>pushes<th>length<tr><td>02390001<td hidden>yes<td>80</table>"
    )
    assert load({"a.html": page}).rows("pushes", "length_m") == [[1, 80]]


def test_a_text_that_excel_lets_run_over_its_neighbour_is_no_merge():
    cell = "<td colspan=2 style='mso-ignore:colspan'>yes"
    page = f"<table><tr><th>eni<th>pushes<th>short_stretch<tr><td>02390001{cell}</table>"
    assert load({"a.xls": page}).rows("pushes", "short_stretch") == [[1, 0]]


def test_a_lone_row_in_a_table_of_its_own_is_not_lost_in_silence():
    first = "<table><tr><th>eni<th>length<th>beam<tr><td>02390001<td>80<td>9</table>"
    loaded = load({"a.html": f"{first}<table><tr><td>02390002<td>81<td>9</table>"})
    assert loaded.sources("sheet_skipped") == ["a.html, table 2"]


def test_a_page_that_ends_properly_need_not_close_its_table():
    page = (
        "<body><script>'<table>'</script><table><tr><th>eni<th>length<tr><td>02390001<td>80</body>"
    )
    assert load({"a.html": page}).column("length_m") == [80]


@pytest.mark.parametrize("tag", ["<b>", "<div>", "<table><td>"])
def test_endless_nesting_is_named(tag):
    assert "nested too deep" in refusal({"a.html": f"<table><td>{tag * 50_000}x</html>"})


def test_a_web_archive_with_a_style_sheet_and_a_code_page():
    archive = EmailMessage()
    page = "<table><tr><th>eni<th>name<th>pushes<tr><td>02390001<td>Přerov<td class=old>yes</table>"
    archive.add_related(page, subtype="html", charset="windows-1250", cte="base64")
    archive.add_related(".old { text-decoration: line-through }", subtype="css")
    loaded = load({"a.mht": bytes(archive)})
    assert (loaded.column("name"), loaded.codes) == (["Přerov"], ["cell_struck_out"])
    assert "cut off" in refusal({"a.mht": bytes(archive)[:-60]})


def sloppy_table(chance):
    """Under a whole header, with the slips that browsers forgive."""
    html, count = "<table><thead><tr>" + "".join(f"<th>h{at}" for at in range(30)) + "</thead>", 0
    for _ in range(chance.randrange(2, 9)):
        html += chance.choice(
            ["<tr>"] * 4 + ["", "<tbody>", "<form><tr>", "<div><TR>", "<tr></tr>"]
        )
        html += "<tfoot>" if "<tfoot>" not in html and chance.random() < 0.1 else ""
        for _ in range(chance.randrange(1, 5)):
            count += 1
            span = ["rowspan=2", "rowspan=0", "colspan=2", "colspan='2px' rowspan=9", "colspan=0"]
            inner = ["{}", "<b>{}", "{}<br>b", "<p>{}<p>b", " {}\n <i>b</i>", "{}<u hidden>1</u>"]
            html += f"<td {chance.choice([*span, 'hidden', *[''] * 9])}>"
            html += chance.choice(inner).format(f"c{count}")
            html += chance.choice(["</td>", "</td>", "", "</span>", "</td>stray", "<!-- <td>x -->"])
        html += chance.choice(["</tr>", "</tr>", "", "</tr></tr>", "</tbody>"])
    return f"<!DOCTYPE html>{html}</table>"


# Each cell that takes room, with its row from the top, the header above it, and its lines.
AS_SHOWN = """html => {
  const page = document.querySelector('iframe').contentDocument;
  page.open(); page.write(html); page.close();
  const table = page.querySelector('table'), left = cell => cell.getBoundingClientRect().left;
  const lines = cell => cell.innerText.trim().replace(/\\s*\\n\\s*/g, '\\n');
  const edges = [...table.rows[0].cells].map(left);
  return [...table.rows].flatMap((row, at) => [...row.cells]
    .filter(cell => cell.getClientRects().length)
    .map(cell => [at, edges.indexOf(left(cell)), lines(cell)]));
}"""


def test_each_cell_that_chromium_shows_is_read_in_its_place(browser):
    tab, chance = browser.new_page(), random.Random(11)
    tab.set_content("<iframe></iframe>")
    for html in (sloppy_table(chance) for _ in range(60)):
        [grid] = read_html([html])
        rows = enumerate(map(grid.row, range(grid.height)))
        read = [[at, column, text] for at, row in rows for column, text in enumerate(row) if text]
        assert read == tab.evaluate(AS_SHOWN, html), html
    tab.close()

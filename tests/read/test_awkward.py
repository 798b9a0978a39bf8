"""Files that LibreOffice saved. Each is read rightly, or gives a finding that names its cell."""

import pytest

from support import DATA
from support.reading.containers import parts_of, zipped
from support.reading.samples import load

FILES = sorted((DATA / "reading" / "awkward").iterdir())
MASS = "bow_anchor_kg"

# A field, its value for each vessel, and the findings by their cell.
RIGHT = {
    "floating_tick_box": ("pushes", [None, 0], {"C2": "cell_not_text"}),
    "picture_of_a_tick": ("pushes", [None, 0], {"C2": "cell_not_text"}),
    "struck_by_a_rule": ("length_m", [None, None], dict.fromkeys(["B2", "B3"], "strike_by_rule")),
    "comments_with_figures": (MASS, [900, 950], {}),
    "value_under_a_merge": ("pushes", [1, 1], {}),
    "column_in_a_struck_style": (MASS, [None, 950], {"C2": "cell_struck_out"}),
    "percentage_for_a_mass": (MASS, [None, 950], {"C2": "cell_unreadable"}),
    "figure_taken_for_a_date": (
        "draught_m",
        [None, None, 2.5],
        {"C2": "cell_unreadable", "C3": "cell_unreadable"},
    ),
    "folded_rows_and_column": ("pushes", [1, 0], {}),
    "struck_header": (MASS, [None, None], {"C2": "cell_struck_out"}),
    "array_formula": (MASS, [900, None], {"C3": "cell_error"}),
}


def outcome(content, field):
    loaded = load({"a": content})
    notes = loaded.notes[["source", "code"]].to_numpy()
    cells = {at.removeprefix("a, Fleet!"): code for at, code in notes if "column" not in code}
    return field, loaded.column(field), cells


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_an_awkward_file(path):
    assert outcome(path.read_bytes(), RIGHT[path.stem][0]) == RIGHT[path.stem]


@pytest.mark.parametrize("form", ["flat", "bare"])
def test_an_ods_without_its_usual_parts(form):
    [path] = (path for path in FILES if path.stem == "value_under_a_merge")
    xml = parts_of(path.read_bytes())["content.xml"]
    kind = b'office:mimetype="application/vnd.oasis.opendocument.spreadsheet" '
    flat = xml.replace(b"-content ", b" " + kind).replace(b"document-content", b"document")
    content = flat if form == "flat" else zipped({"content.xml": xml})
    assert outcome(content, "pushes") == RIGHT[path.stem]

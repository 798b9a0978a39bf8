"""Archives, code pages, and workbooks as unusual writers make them."""

import gzip
import io
import random
import re
import tarfile
import zipfile

import pytest
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

from hawse.pipeline.model.errors import InputError
from hawse.pipeline.read import read
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.limits import LIMITS
from hawse.pipeline.setup.settings import Settings
from support import DATA, hawse
from support.reading.binary_workbook import as_xlsb
from support.reading.containers import parts_of, zipped
from support.reading.samples import (
    FLEET,
    ROWS,
    as_csv,
    as_xlsx,
    edited,
    fill,
    load,
    refusal,
    saved,
    workbook,
)

HERE = DATA / "reading"
CSV, XLSX = as_csv(FLEET).encode(), as_xlsx(FLEET)


def tarred(name, content):
    packed, entry = io.BytesIO(), tarfile.TarInfo(name)
    entry.size = len(content)
    with tarfile.open(fileobj=packed, mode="w:gz") as tar:
        tar.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


ARCHIVES = {
    "a.zip/in/fleet.csv": zipped({"in/fleet.csv": CSV, "__MACOSX/in/._fleet.csv": b"\0"}),
    "b.zip/fleet.xlsx": zipped({"fleet.xlsx": XLSX}),
    "c.zip/export": zipped({"export": CSV}),
    "d.zip/e.csv.gz/e.csv": zipped({"e.csv.gz": gzip.compress(CSV)}),
    "f.xlsx.gz/f.xlsx": gzip.compress(XLSX),
    "g.tgz/fleet.csv": tarred("./fleet.csv", CSV),
}


@pytest.mark.parametrize("member", ARCHIVES)
def test_a_table_in_an_archive_is_named_after_both(member):
    loaded = load({member.partition("/")[0]: ARCHIVES[member]})
    assert (loaded.rows(), loaded.codes) == (ROWS, [])
    assert [file for file, _ in loaded.register.sheets] == [member]


def test_members_join_take_settings_and_are_skipped_with_a_line():
    survey = "eni,position,Poids\n02390011,bow,heavy\n"
    archive = zipped(
        {"fleet.csv": CSV, "survey.csv": survey, "photo.jpg": b"\xff", "a.txt": "Hello"}
    )
    loaded = load({"a.zip": archive}, files={"survey.csv": {"columns": {"Poids": "mass_kg"}}})
    assert loaded.sources("cell_unreadable") == ["a.zip/survey.csv, C2"]
    assert loaded.sources("file_skipped") == ["a.zip/a.txt", "a.zip/photo.jpg"]


def test_a_run_on_a_folder_with_archives_recomputes_from_what_it_kept(tmp_path):
    files = {
        "in/a.zip": zipped({"fleet.xlsx": XLSX, "a.txt": "Hi"}),
        "in/b.zip": zipped({"b.jpg": ""}),
    }
    fill(tmp_path, files)
    hawse("run", "in", "--direct", "--out", "out", cwd=tmp_path)
    hawse("verify", "--out", "out", cwd=tmp_path)


def locked(archive):
    return re.sub(b"(PK\x01\x02....)\0", b"\\1\x01", archive, flags=re.DOTALL)


def flipped(archive, at):
    return archive[:at] + bytes([archive[at] ^ 0b110]) + archive[at + 1 :]


ONE = zipped({"a.csv": CSV})
REFUSED = {
    "checksum.zip": (flipped(ONE, ONE.index(b"PK\1\2") + 16), "checksum.zip: it is cut off"),
    "stream.zip": (flipped(ONE, ONE.index(b"a.csv") + 5), "stream.zip: it is cut off"),
    "cut.zip": (zipped({"a.csv": CSV})[:-30], "cut.zip: it is cut off"),
    "cut.gz": (gzip.compress(CSV)[:-9], "cut.gz: it is cut off"),
    "inner.zip": (zipped({"a.csv": CSV, "b.xlsx": XLSX[:900]}), "inner.zip/b.xlsx: it is cut off"),
    "locked.zip": (locked(zipped({"a.csv": CSV})), "password"),
    "lzma.zip": (zipped({"a.csv": CSV}, zipfile.ZIP_LZMA), "another method"),
    "empty.zip": (zipped({}), "holds no table"),
    "deep.gz": (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CSV)))), "nested too deep"),
    "a.7z": (b"7z\xbc\xaf\x27\x1c" + bytes(30), "7-Zip"),
    "a.odt": (zipped({"mimetype": "application/vnd.oasis.opendocument.text"}), "not a workbook"),
    "cut.xlsb": (as_xlsb(workbook(FLEET))[:-30], "cut off"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_the_true_cause(name):
    content, cause = REFUSED[name]
    assert cause in refusal({name: content})


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(bytes(60_000)),
        zipped({"a.csv": bytes(30_000), "b.csv": bytes(30_000)}),
        zipped({"a.gz": gzip.compress(bytes(30_000)), "b.gz": gzip.compress(bytes(30_000))}),
        zipped({f"{number}.xlsx": XLSX for number in range(4)}),
    ],
    ids=["gzip", "zip", "gzips in a zip", "workbooks in a zip"],
)
def test_the_limit_holds_for_all_that_is_unpacked(content, monkeypatch):
    monkeypatch.setitem(LIMITS, "unpacked_size", 50_000)
    assert "the limit is 50,000" in refusal({"a": content})


@pytest.mark.parametrize(
    ("page", "names"),
    [
        (1252, "Grèbe"),
        (1252, "Hélène Sète Liège"),
        (1252, "Größe Müritz 35m³"),
        (1252, "(m³)"),
        (1252, "±700"),
        (1252, "Søren Ærø"),
        (1252, "São España Curaçao"),
        (1250, "Děčín Ústí"),
        (1250, "Přerov Mělník"),
        (1250, "Wrocław"),
        (1250, "Łódź Toruń Śląsk"),
        (1250, "Ľubica Šaľa"),
        (1250, "Győr Sárospatak Gönyű"),
        (1250, "Galaţi Brăila"),
        (1250, "Čakovec Petrović"),
        (1251, "Дунав Русе"),
        (1251, "Київ Ізмаїл"),
    ],
)
def test_a_code_page_is_told_by_its_letters(page, names):
    rows = [[f"0239000{at}", name] for at, name in enumerate(names.split(), 1)]
    loaded = load(as_csv([["eni", "name"], *rows]).encode(f"cp{page}"))
    assert loaded.rows("eni", "name") == rows
    assert loaded.codes == ["encoding_assumed" if page == 1252 else "encoding_guessed"]


def test_a_pages_own_word_on_its_encoding_counts():
    page = "<meta charset=iso-8859-2><table><tr><th>eni<th>name<tr><td>02390001<td>Šárka</table>"
    loaded = load({"a.html": page.encode("iso-8859-2")})
    assert (loaded.column("name"), loaded.codes) == (["Šárka"], [])


def renamed(content, **names):
    """With other names for some parts, in the archive and in what refers to them."""
    parts = parts_of(content)
    for old, new in names.items():
        parts = {
            name.replace(old, new): part.replace(f"{old}.".encode(), f"{new}.".encode())
            for name, part in parts.items()
        }
    return zipped(parts)


def prefixed(xml):
    return re.sub("<(/?)(?=\\w)", "<\\1x:", xml).replace("xmlns=", "xmlns:x=")


WRITERS = {
    "as it is": lambda xml: xml,
    "a prefix": prefixed,
    "single quotes": lambda xml: xml.replace('"', "'"),
    "no addresses": lambda xml: re.sub(' r="\\w+"', "", xml),
    "indented": lambda xml: re.sub("><(?!/?t)", ">\n  <", xml),
    "far formatting": lambda xml: xml.replace(
        "</sheetData>", '<row r="999999"><c r="XFC999999"/><c r="XFD999999"></c></row></sheetData>'
    ),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_the_scan_finds_a_cell_however_the_xml_is_written(writer):
    book = workbook(FLEET)
    book["Fleet"]["D3"].font, book["Fleet"]["G4"] = Font(strike=True), "#REF!"
    parts, sheet = parts_of(saved(book)), "xl/worksheets/sheet1.xml"
    loaded = load({"a": zipped(parts | {sheet: WRITERS[writer](parts[sheet].decode())})})
    assert sorted(loaded.notes["source"]) == ["a, Fleet!D3", "a, Fleet!G4"]
    assert loaded.column("length_m") == [80.5, None, 76.5]


UNUSUAL = {
    "other names.xlsx": renamed(XLSX, workbook="book", sheet1="data", styles="looks"),
    "other names.xlsb": renamed(as_xlsb(workbook(FLEET)), sharedStrings="texts", workbook="book"),
    "backslashes.xlsx": zipped({n.replace("/", "\\"): p for n, p in parts_of(XLSX).items()}),
    "capitals.xlsx": zipped({n.title(): p for n, p in parts_of(XLSX).items()}),
    "no styles.xlsx": zipped({n: p for n, p in parts_of(XLSX).items() if "styles" not in n}),
    "other folder.xlsx": zipped(
        {
            n.replace("worksheets/", ""): p.replace(b"worksheets/", b"")
            for n, p in parts_of(XLSX).items()
        }
    ),
}


@pytest.mark.parametrize("name", UNUSUAL)
def test_a_workbooks_parts_may_have_any_name(name):
    loaded = load({name: UNUSUAL[name]})
    assert (loaded.rows(), loaded.codes) == (ROWS, [])


def test_a_far_cell_before_the_last_is_caught():
    assert "the limit is" in refusal({"a.xlsx": edited(XLSX, b'r="D2"', b'r="ZZ2999999"')})


def test_a_conditional_format_that_strikes_leaves_only_its_own_range_unknown():
    book = workbook(FLEET)
    for cells, font in {"D2 D4:D9": Font(strike=True), "D3:E4": Font(bold=True)}.items():
        book["Fleet"].conditional_formatting.add(cells, FormulaRule(["$D2>100"], font=font))
    sources = load({"a.xlsx": saved(book)}).sources("strike_by_rule")
    assert sources == ["a.xlsx, Fleet!D2", "a.xlsx, Fleet!D4"]


def damaged(content, chance):
    """With a few bytes changed, cut out or repeated, inside the zip if it is one."""
    if content.startswith(b"PK") and chance.random() < 0.9:
        parts = parts_of(content)
        name = chance.choice([name for name in parts if "theme" not in name and parts[name]])
        return zipped(parts | {name: damaged(parts[name], chance)})
    for _ in range(chance.randrange(1, 4)):
        at = chance.randrange(len(content) + 1)
        end = at + chance.choice([0, 1, 1, 4, 40])
        fillers = [b"", b"9" * 7, b"-1", b"\xff" * 4, b"<", b'"', content[at:end] * 9]
        content = (
            content[:at] + chance.choice([*fillers, chance.randbytes(end - at)]) + content[end:]
        )
    return content


def test_a_damaged_file_is_read_or_refused_with_a_cause():
    samples = [path.read_bytes() for path in sorted(HERE.glob("shown_cases/*"))]
    samples += [path.read_bytes() for path in sorted(HERE.glob("awkward/*"))]
    samples += [as_xlsb(workbook(FLEET)), *ARCHIVES.values()]
    chance, causes = random.Random(11), []
    for content in samples * 5:
        try:
            read([InputFile("a", damaged(content, chance))], Settings())
        except InputError as error:
            causes.append(str(error))
    assert 0 < len(causes) < len(samples) * 5
    assert all(re.match(r"a[^:]*: \w+", cause) for cause in causes)

import pytest

from support import hawse
from support.reading.samples import FLEET, HEADER, ROWS, as_csv, as_xlsx, fill, load, refusal


def test_every_table_in_a_folder_is_read_in_order_of_name(tmp_path):
    files = {"b.XLSX": as_xlsx([HEADER, ROWS[1]]), "c.txt": as_csv([HEADER, ROWS[2]], "\t")}
    loaded = load(fill(tmp_path, files | {"a.csv": as_csv(FLEET[:2])}))
    assert (loaded.rows(), loaded.codes) == (ROWS, [])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("~$fleet.xlsx", b"\x05Owner" + bytes(159)),
        ("README.md", "# Exports\n"),
        ("readme.txt", 'Exports, made each night.\nAsk for "the list, or write.\n'),
        ("empty.txt", ""),
        ("export.json", '{"made": "2026-03-01"}'),
        ("index.html", "<html><p>Exports</p></html>"),
        ("events-02390011.json", '[{"eni": "0239'),
        ("scan.pdf", b"%PDF-1.7"),
        ("old/fleet.csv", "eni,length_m\n02390011,55\n"),
    ],
)
def test_what_is_plainly_no_table_is_skipped_with_a_line(name, content, tmp_path):
    loaded = load(fill(tmp_path, {"fleet.csv": as_csv(FLEET), name: content}))
    assert (loaded.rows(), loaded.sources("file_skipped")) == (ROWS, [name.partition("/")[0]])


def test_hidden_files_and_the_settings_are_passed_over(tmp_path):
    hidden = {"._fleet.csv": bytes(99), ".~lock.fleet.csv#": "x", "hawse.toml": "rank = []"}
    assert load(fill(tmp_path, {"fleet.csv": as_csv(FLEET), **hidden})).codes == []


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("anchors.csv", ""),
        ("anchors.xlsx", as_xlsx(FLEET)[:900]),
        ("anchors.json", '[{"eni": "0239'),
        ("anchors.txt", "Numer;Masa\n1;800\n2;900\n"),
    ],
    ids=lambda value: value if "." in str(value)[:9] else "",
)
def test_one_unusable_table_stops_the_run(name, content, tmp_path):
    assert refusal(fill(tmp_path, {"fleet.csv": as_csv(FLEET), name: content})).startswith(name)


def test_a_file_with_a_header_alone_is_reported_but_an_unused_sheet_is_not():
    header = [["eni", "position", "mass_kg"]]
    loaded = load({"a.xlsx": as_xlsx(Fleet=FLEET, Anchors=header), "b.csv": header})
    assert (loaded.codes, loaded.sources("file_without_rows")) == (["file_without_rows"], ["b.csv"])


def test_an_empty_folder_is_refused(tmp_path):
    assert "has no vessels" in refusal(tmp_path)


def test_a_file_given_twice_is_read_once(tmp_path):
    fill(tmp_path, {"fleet.csv": as_csv(FLEET)})
    assert load(tmp_path, tmp_path / "fleet.csv").register.rows.read == 3


def test_namesakes_are_told_apart_by_their_folders(tmp_path):
    fill(tmp_path, {f"{side}/fleet.csv": "eni,length\n02390001,long\n" for side in ("nl", "de")})
    loaded = load(tmp_path / "nl", tmp_path / "de")
    assert loaded.sources("cell_unreadable") == ["nl/fleet.csv, B2", "de/fleet.csv, B2"]


def test_a_run_leaves_its_inputs_as_they_were(tmp_path):
    files = {"a.csv": as_csv(FLEET, ";").encode("cp1252"), "b.xlsx": as_xlsx(FLEET)}
    folder = fill(tmp_path / "in", files)
    hawse("run", "in", "--direct", "--drafts", "none", cwd=tmp_path)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == files
    assert {(path.stat().st_mtime, path.stat().st_nlink) for path in folder.iterdir()} == {(0, 1)}

import pytest

from hawse.pipeline.read import read
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.layout.headers.matching import meanings
from hawse.pipeline.setup.settings import Settings
from hawse.validators.fields import OVERALL
from support.reading.samples import (
    FLEET,
    HEADER,
    ROWS,
    as_csv,
    as_xlsx,
    load,
    refusal,
    saved,
    under,
    workbook,
)

NAMES = {
    "eni": "Europanummer; ENI nr; euroNumber; Schiffsnummer; E.N.I.; N° ENI; Numéro européen",
    "length_m": "Lengte; Länge; LAENGE; Lange; Longueur; length [m]; Lengte\n(m); L (m); lengte_m",
    "breadth_m": "Breedte; Breite; Largeur; Beam; width; Breedte in meters",
    "draught_m": "Diepgang; Tiefgang; Tirant d'eau; Tirant d’eau (m); draft; Tiefgang max.",
    "deadweight_t": "Tonnenmaat; Laadvermogen; Tragfähigkeit; Port en lourd; Load capacity [ton]; "
    "maxTonnage; DWT",
    "stern_anchor_kg": "Gewicht achterankers; Masse totale des ancres de poupe; Heckanker (kg)",
    "size": "Afmetingen; Abmessungen; L x B; L×B (m)",
    "year_built": "Bouwjaar; Baujahr; Année de construction; yearOfBuild",
    "certificate_expires": "validUntil; Gültig bis; Geldig t/m; Date d'expiration",
}


@pytest.mark.parametrize(
    ("field", "header"), [(field, name) for field in NAMES for name in NAMES[field].split("; ")]
)
def test_headers_in_any_language_case_and_spacing(field, header):
    assert meanings(header)[0].field == field


@pytest.mark.parametrize(
    ("header", "closest"),
    [("Holte", "side_height_m"), ("Seitenhöhe", "side_height_m"), ("Diepgnag", "draught_m")],
)
def test_a_near_miss_is_suggested_and_never_used(header, closest):
    loaded = under(header, "5", beside={"name": "Smew"})
    assert loaded.column(closest) == [None]
    misses = loaded.notes.query("code == 'column_near_miss'")
    assert misses[["source", "other"]].to_numpy().tolist() == [["fleet.csv, B1", closest]]


@pytest.mark.parametrize(
    "header",
    [
        *["air draft", "Kruiphoogte", "Diepgang leeg", "Ruimlengte", "Breedte tussen den"],
        *["Tonnage (2.50m)", "Load capacity [TEU]", "Gross tonnage"],
    ],
)
def test_another_measure_is_neither_used_nor_suggested(header):
    assert under(header, "5", beside={"name": "Smew"}).codes == ["column_unused"]


def test_an_overall_length_is_not_the_hulls():
    loaded = under("Length overall", "85", beside={"name": "Smew"})
    assert loaded.rows("length_m", OVERALL["length_m"]) == [[None, 85]]


@pytest.mark.parametrize("unit", ["m", "kN", "mm"])
def test_the_unit_says_what_is_meant_of_a_chain(unit):
    assert {each.field for each in meanings(f"Bow chain ({unit})")} == {f"bow_chain_{unit.lower()}"}


@pytest.mark.parametrize(
    "header",
    ["B x L", "L x T x B", "Capacity", "Capacity (m³)", "Length (inch)", "Bow chain", "Chain"],
)
def test_a_header_that_leaves_order_or_unit_in_doubt_means_nothing(header):
    assert meanings(header) == ()


def test_an_unused_column_is_listed_unless_it_is_empty():
    loaded = under("Colour", "red", beside={"name": "Smew", "Remarks": ""})
    assert (loaded.codes, loaded.sources("column_unused")) == (["column_unused"], ["fleet.csv, B1"])


def test_the_more_exact_header_takes_a_field():
    assert under("Tonnage", 700, beside={"Deadweight": 900}).column("deadweight_t") == [900]


@pytest.mark.parametrize(("first", "second"), [(80, 80), (80, ""), ("", 80)])
def test_two_columns_for_one_field_are_harmless_where_they_agree(first, second):
    assert under("Length", first, beside={"Lengte": second}).column("length_m") == [80]


def test_two_columns_that_differ_stop_the_run_and_the_advice_works():
    rows = [["eni", "Length", "Length"], ["02390001", 80, 55]]
    assert 'put "column C" = "ignore" under [read.columns]' in refusal(rows)
    assert load(rows, read={"columns": {"column C": "ignore"}}).column("length_m") == [80]


@pytest.mark.parametrize(
    "above",
    [
        [["Fleet register"]],
        [["Fleet register"], [], ["as of 1 March"], []],
        [["", "", "", "Motor vessels and lighters on the Rhine"]],
        [["Exported:", "2026-03-01"]],
        [["Owner:", "Example cooperative"]],
        [["Owner", "2026"]],
        [["Name", "Fleet register"], ["Type", "Export"], ["Issued", "1 March 2026"]],
        [["Report", "Fleet", "Date", "2026-03-01", "Page", "1"]],
        [[1, 2, 3, 4, 5, 6, 7]],
        [[]] * 300,
    ],
)
def test_titles_and_metadata_above_the_header_change_nothing(above):
    loaded = load([*above, *FLEET])
    assert (loaded.rows(), loaded.codes) == (ROWS, [])


def headed(*header):
    """What each column is taken for, with the factor of its unit where that is not 1."""
    rows = [line.split("|") for line in header]
    data = ["02390001", *range(2, len(rows[-1]) + 1)]
    file = InputFile("fleet.csv", as_csv([*rows, data]).encode())
    layout = read([file], Settings()).sheets[0].layout
    assert layout.header_rows[-1] == len(rows) - 1
    found = [heading.meaning for heading in layout.headings]
    return "|".join(
        "-" if not m else m.field if m.factor == 1 else f"{m.field}*{m.factor:g}" for m in found
    )


@pytest.mark.parametrize(
    ("header", "fields"),
    [
        (
            ["Schiff||Abmessungen||Baujahr", "ENI|Name|Länge|Breite|"],
            "eni|name|length_m|breadth_m|year_built",
        ),
        (["ENI|Dimensions|", "|Length|Width"], "eni|length_m|breadth_m"),
        (["ENI|Dimensions|Dimensions", "ENI|Length|Width"], "eni|length_m|breadth_m"),
        (["ENI|Length|Draught|Built", "|m|cm|year"], "eni|length_m|draught_m*0.01|year_built"),
        (["ENI|Length|Beam|Load capacity", "-|[m]|[m]|[TEU]"], "eni|length_m|breadth_m|-"),
        (["|Hull|", "ENI|Length|Draught", "|m|cm"], "eni|length_m|draught_m*0.01"),
        (["ENI|Length|Draught|", "||empty|loaded"], "eni|length_m|-|draught_m"),
        (["ENI|Length|Tonnage|", "||at 2.50 m|max"], "eni|length_m|-|deadweight_t"),
        (["||Hold|", "ENI|Length|Length|Width"], "eni|length_m|-|-"),
        (["|Schip|Ruim 1|", "ENI|Breedte|Lengte|Breedte"], "eni|breadth_m|-|-"),
        (["ENI|Beam|Cargo hold", "||Length"], "eni|breadth_m|-"),
        (["Vessel||Main engine|", "ENI|Length|Type|Year built"], "eni|length_m|-|-"),
        (
            ["|Bow||Stern|", "ENI|Mass|Chain (m)|Mass|Chain (m)"],
            "eni|bow_anchor_kg|bow_chain_m|stern_anchor_kg|stern_chain_m",
        ),
        (
            ["|Bow||Stern|", "ENI|Mass|Chain|Mass|Chain", "|kg|m|t|kN"],
            "eni|bow_anchor_kg|bow_chain_m|stern_anchor_kg*1000|stern_chain_kn",
        ),
        (["|Bow|", "ENI|Mass|Chain"], "eni|bow_anchor_kg|-"),
        (
            ["ENI|Boegankers|||", "|Aantal|Gewicht|Type|Kettinglengte"],
            "eni|bow_anchor_count|bow_anchor_kg|bow_anchor_type|bow_chain_m",
        ),
        (["|Heck||", "ENI|Anzahl|Masse|Länge"], "eni|stern_anchor_count|stern_anchor_kg|-"),
        (
            ["|On board|As per certificate|Required", "ENI|Bow anchors|Bow anchors|Bow anchors"],
            "eni|bow_anchor_kg|cert_bow_anchor_kg|-",
        ),
        (
            ["|Certificate||", "ENI|Number|Issued|Expires"],
            "eni|certificate_number|certificate_issued|certificate_expires",
        ),
        (["Europanummer|Lengte|Breedte", "ENI|Length|Breadth"], "eni|length_m|breadth_m"),
    ],
)
def test_a_header_over_several_rows(header, fields):
    assert headed(*header) == fields


def test_a_header_with_really_merged_cells():
    top = ["ENI", "Name", "Type", "Hull", None, None, "Deadweight"]
    book = workbook([top, [None, None, None, "Length", "Beam", "Draught"], *ROWS])
    for cells in ("A1:A2", "B1:B2", "C1:C2", "D1:F1", "G1:G2"):
        book["Fleet"].merge_cells(cells)
    assert load({"fleet.xlsx": saved(book)}).rows() == ROWS


@pytest.mark.parametrize(
    "first", [["", "Schiff", "automoteur", 80, 8, 2, 900], ["", "Smew", "", "", "", "", ""]]
)
def test_a_first_vessel_without_eni_is_not_taken_for_part_of_the_header(first):
    assert load([HEADER, first, *ROWS]).column("name")[0] == first[1]


@pytest.mark.parametrize(
    ("name", "header", "kind"),
    [
        ("a.csv", "eni,position,mass_kg", "anchors"),
        ("a.csv", "ENI,Lage,Gewicht,Typ", "anchors"),
        ("a.csv", "eni,formation,length_m,breadth_m", "formations"),
        ("formations.csv", "eni,name,length_m,breadth_m", "formations"),
        ("Samenstellen 2026.csv", "ENI,Lengte,Breedte", "formations"),
        ("a.csv", "eni,length_m,breadth_m", "vessels"),
        ("a.csv", "ENI,Name,Typ,Maße", "vessels"),
        ("Tankers.csv", "eni,type", "vessels"),
        ("anchors.csv", "eni,bow_anchor_kg,stern_anchor_kg", "vessels"),
        ("anchor check.csv", "eni,name,type,length,beam,draught", "vessels"),
        ("anchors.csv", "eni,type,bow_anchor_kg", "vessels"),
        ("fleet and formations.csv", "eni,name,length,beam,year built", "vessels"),
        ("fleet formations.csv", "eni,name,length,beam", "formations"),
        ("a.csv", "eni,name,type,length,beam,draught,position", "vessels"),
    ],
)
def test_a_table_is_told_by_its_headers_and_then_by_its_name(name, header, kind):
    reading = read([InputFile(name, f"{header}\n".encode())], Settings())
    assert reading.sheets[0].layout.kind.name == kind


def test_a_sheets_name_counts_before_its_files():
    sizes = [["eni", "length_m", "breadth_m"], ["02390001", 80, 9.5]]
    loaded = load({"formations.xlsx": as_xlsx(Vessels=sizes, Convoys=sizes)})
    assert (loaded.column("length_m"), loaded.column("length_m", "formations")) == ([80], [80])


def test_a_sheet_that_explains_the_columns_holds_no_vessels():
    legend = [["Name", "Type", "Description"], ["eni", "text", "European number"]]
    loaded = load({"fleet.xlsx": as_xlsx(Legend=legend, Fleet=FLEET)})
    assert (loaded.rows(), loaded.codes) == (ROWS, [])


def test_a_table_with_unknown_headers_beside_a_known_one_is_reported():
    other = [["Numer", "Długość"], [1, 80], [2, 90]]
    loaded = load({"fleet.xlsx": as_xlsx(Fleet=FLEET, Statki=other)})
    assert loaded.sources("sheet_skipped") == ["fleet.xlsx, Statki"]


def test_a_file_without_known_headers_says_what_to_do_and_quotes_no_cell():
    message = refusal("Numer;Długość\n1;80\n2;90\n")
    assert "Numer" not in message, "a first row may be data, and name an owner"
    assert "hawse inspect" in message

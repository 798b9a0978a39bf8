"""A certificate database with its history, as an authority in each language would export it."""

import csv
from datetime import date

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import hawse
from hawse.validators.vocabulary import tokens

AS_OF = date(2026, 12, 22)
# The header of each column in English, Dutch, German and French.
HEADERS = """
id            | Certificate ID | Certificaat-ID | Zeugnis-ID | ID certificat
status        | Status | Status | Zeugnisstatus | Statut
kind          | Certificate type | Soort certificaat | Zeugnisart | Type de certificat
number        | Certificate no. | Certificaatnummer | Zeugnis-Nr. | N° certificat
issued        | Date of issue | Datum afgifte | Ausstellungsdatum | Date de délivrance
name          | 1 - Name of craft | 1. Naam van het vaartuig | 1 Name des Fahrzeugs | 1 Devise du bâtiment
type          | 2 - Type of craft | 2. Soort vaartuig | 2 Art des Fahrzeugs | 2 Type de bâtiment
eni           | 3 - Unique European vessel identification number | 3. Uniek Europees scheepsidentificatienummer | 3 Einheitliche Europäische Schiffsnummer | 3 Numéro européen unique d'identification
built         | 7 - Year of construction | 7. Bouwjaar | 7 Baujahr | 7 Année de construction
expires       | 11 - Valid until | 11. De geldigheid van dit certificaat eindigt op | 11 Ablauf der Gültigkeit | 11 Date de fin de validité
convoy_length | 15 - Formation 1 length | 15.1 Samenstel 1 lengte | 15 Formation 1 Länge | 15 Formation 1 longueur maximale
convoy_width  | 15 - Formation 1 breadth | 15.1 Samenstel 1 breedte | 15 Formation 1 Breite | 15 Formation 1 largeur maximale
load          | 15 - Formation 1 load downstream | 15.1 Samenstel 1 belading afvaart | 15 Formation 1 Beladung zu Tal | 15 Formation 1 chargement avalant
section       | 15 - Formation 1 wetted section downstream | 15.1 Samenstel 1 maximaal ingedompelde doorsnede afvaart | 15 Formation 1 Querschnitt zu Tal | 15 Formation 1 section mouillée avalant
overall       | 17a - Length overall | 17a. Lengte o.a. | 17a Länge über alles | 17a Longueur maximale
length        | 17b - Length L | 17b. Lengte L | 17b Länge L | 17b Longueur L
breadth       | 18b - Breadth B | 18b. Breedte B | 18b Breite B | 18b Largeur B
draught       | 19 - Maximum draught | 19. Grootste diepgang | 19 Größter Tiefgang | 19 Tirant d'eau maximal
tonnage       | 21 - Deadweight/displacement | 21. Laadvermogen/Waterverplaatsing | 21 Tragfähigkeit/Wasserverdrängung | 21 Port en lourd/déplacement
bow_count     | 37 - Number of bow anchors | 37. Aantal boegankers | 37 Anzahl Buganker | 37 Nombre d'ancres avant
bow_kg        | 37 - Total mass | 37. Totaal gewicht | 37 Gesamtmasse Buganker | 37 Masse totale
stern_count   | 37 - Number of stern anchors | 37. Aantal hekankers | 37 Anzahl Heckanker | 37 Nombre d'ancres de poupe
stern_kg      | 37 - Total mass | 37. Totaal gewicht | 37 Gesamtmasse Heckanker | 37 Masse totale
bow_m         | 38 - Length of each chain | 38. Lengte per ketting | 38 Länge je Kette (Bug) | 38 Longueur des chaînes d'ancre avant
bow_kn        | 38 - Breaking load of each chain | 38. Breeksterkte per ketting | 38 Bruchkraft je Kette (Bug) | 38 Charge de rupture des chaînes d'ancre avant
stern_m       | 38 - Length of each chain | 38. Lengte per ketting | 38 Länge je Kette (Heck) | 38 Longueur des chaînes d'ancre de poupe
stern_kn      | 38 - Breaking load of each chain | 38. Breeksterkte per ketting | 38 Bruchkraft je Kette (Heck) | 38 Charge de rupture des chaînes d'ancre de poupe
extended      | 49 - Extended until | 49. Verlengd tot | 49 Verlängerung/Bestätigung der Gültigkeit | 49 Prolongé jusqu'au
"""  # noqa: E501
WORDS = """
valid       | Valid | Geldig | gültig | Valide
superseded  | Superseded | Vervangen | ersetzt | Remplacé
withdrawn   | Withdrawn | Ingetrokken | entzogen | Retiré
rhine       | Rhine vessel inspection certificate | Certificaat van onderzoek | Schiffsattest | Certificat de visite
union       | Union inland navigation certificate | Uniebinnenvaartcertificaat | Unionszeugnis für Binnenschiffe | Certificat de l'Union
provisional | Provisional certificate | Voorlopig certificaat van onderzoek | Vorläufiges Schiffsattest | Certificat de visite provisoire
cargo       | Motor cargo vessel | Motorvrachtschip | Gütermotorschiff | Automoteur ordinaire
lighter     | Pushed lighter | Duwbak | Schubleichter | Barge
pusher      | Pusher | Duwboot | Schubboot | Pousseur
"""  # noqa: E501
LANGUAGES = ("en", "nl", "de", "fr")
# Each language's separator, decimal mark, dates and encoding.
DIALECTS = {
    "en": (",", ".", "%Y-%m-%d", "utf-8"),
    "nl": (";", ",", "%d-%m-%Y", "utf-8-sig"),
    "de": (";", ",", "%d.%m.%Y", "cp1252"),
    "fr": (";", ",", "%d/%m/%Y", "utf-8"),
}

# She needs 1706 kg at the bow and 426 kg at the stern.
FREIGHTER = dict(
    type="cargo", overall=80.4, length=80, breadth=9.5, draught=2.5, tonnage=1350,
    bow_count=2, bow_kg=1706, bow_m=60, bow_kn=278,
    stern_count=1, stern_kg=426, stern_m=40, stern_kn=149,
)  # fmt: skip
# She needs 2274 kg at the bow.
LIGHTER = dict(
    type="lighter", length=76.5, breadth=11.4, draught=2.85, tonnage=2200,
    bow_count=2, bow_kg=1800, bow_m=60, bow_kn=300, stern_count=0,
)  # fmt: skip
# With 10,800 t in a section of 84.36 m², she needs 2917 kg at the stern.
PUSHER = dict(
    type="pusher", length=25, breadth=9, draught=1.6, tonnage=245, bow_count=0,
    stern_count=2, stern_kg=2275, stern_m=60, stern_kn=350,
    convoy_length=178, convoy_width=22.8, load=10800, section=84.36,
)  # fmt: skip
NOW = dict(
    status="valid", kind="rhine", built=1975, issued=date(2022, 5, 16), expires=date(2029, 5, 16)
)
THEN = NOW | dict(status="superseded", issued=date(2015, 5, 16), expires=date(2022, 5, 16))
CURRENT = [
    dict(eni="02390001", name="Alk") | FREIGHTER | NOW,
    dict(eni="02390002", name="Bries") | FREIGHTER | NOW | dict(bow_kg=1425, kind="union"),
    dict(eni="02390003", name="Cirrus") | LIGHTER | NOW | dict(extended=date(2029, 11, 16)),
    dict(eni="02390004", name="Dauw") | PUSHER | NOW,
]
OTHERS = [
    CURRENT[0] | THEN | dict(name="Oude Alk", bow_kg=1425),
    CURRENT[1] | THEN | dict(bow_kg=1706),
    CURRENT[3] | THEN | dict(convoy_length=110, convoy_width=11.4, load=2700, section=43.32),
    CURRENT[0] | dict(kind="provisional", issued=date(2026, 12, 14), bow_kg=900),
    dict(eni="02390005", name="Eb") | FREIGHTER | NOW | dict(status="withdrawn", bow_kg=1425),
]  # fmt: skip
COMPARED = [
    "eni", "name", "vessel_type", "regime", "status", "evidence", "certificate_expires",
    "required_bow_kg", "required_stern_kg", "bow_shortfall_kg", "stern_shortfall_kg",
    "transition", "due_date",
]  # fmt: skip


def in_language(table, language):
    rows = [[cell.strip() for cell in line.split("|")] for line in table.strip().splitlines()]
    return {row[0]: row[1 + LANGUAGES.index(language)] for row in rows}


def export(language, records):
    """The header, and rows of typed values."""
    headers, words = in_language(HEADERS, language), in_language(WORDS, language)
    numbered = [{"id": 5000 + at, "number": f"C-{at}"} | each for at, each in enumerate(records)]
    rows = [[words.get(each.get(key), each.get(key)) for key in headers] for each in numbered]
    return list(headers.values()), rows


def write_csv(path, language, records):
    separator, mark, dates, encoding = DIALECTS[language]

    def typed(value):
        if isinstance(value, date):
            return value.strftime(dates)
        return str(value).replace(".", mark) if isinstance(value, float) else value

    header, rows = export(language, records)
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=separator).writerows([header, *([*map(typed, r)] for r in rows)])
    return path


@pytest.fixture(scope="module")
def clean():
    """The verdicts on the current rows alone, under Hawse's own headers."""
    names = dict(
        type="vessel_type", kind="regime", built="year_built", issued="certificate_issued",
        expires="certificate_expires", overall="length_overall_m",
        length="length_m", breadth="breadth_m", draught="draught_m",
    )  # fmt: skip
    for end in ("bow", "stern"):
        names |= {f"{end}_{it}": f"cert_{end}_anchor_{it}" for it in ("count", "kg")}
        names |= {f"{end}_{it}": f"cert_{end}_chain_{it}" for it in ("m", "kn")}
    rows = pd.DataFrame(CURRENT)
    rows["expires"] = rows["extended"].fillna(rows["expires"])
    vessels = rows[["eni", "name", *names]].rename(columns=names)
    vessels["deadweight_t"] = [1350, 1350, 2200, None]
    vessels["displacement_m3"] = [None, None, None, 245]
    formation = dict(eni="02390004", formation=1, length_m=178, breadth_m=22.8)
    formation |= dict(cert_load_down_t=10800, cert_section_down_m2=84.36)
    found = hawse.recheck(vessels, formations=pd.DataFrame([formation]), as_of=AS_OF).vessels
    assert found["status"].tolist() == ["compliant", "upgrade", "upgrade", "upgrade"]
    assert found["required_bow_kg"].tolist() == [1706, 1706, 2274, 0]
    assert found["required_stern_kg"].tolist() == [426, 426, 0, 2917]
    return found[COMPARED]


def assert_same(results, clean):
    found = results.vessels[COMPARED].sort_values("eni", ignore_index=True)
    assert_frame_equal(found, clean)
    assert not results.findings["code"].str.match("column_|cell_|conflict|row_").any()


@pytest.mark.parametrize("language", LANGUAGES)
def test_an_export_gives_the_verdicts_of_its_current_rows(language, clean, tmp_path):
    path = write_csv(tmp_path / "export.csv", language, [*OTHERS[:2], *CURRENT, *OTHERS[2:]])
    assert_same(hawse.recheck(path, as_of=AS_OF), clean)


@pytest.mark.parametrize("language", LANGUAGES)
def test_so_does_its_database(language, clean, postgres, monkeypatch):
    header, rows = export(language, [*OTHERS[:2], *CURRENT, *OTHERS[2:]])
    names = ["_".join(tokens(text)) for text in header]
    names = [f"{name}_2" if name in names[:at] else name for at, name in enumerate(names)]
    pd.DataFrame(rows, columns=names).to_sql("certificates", postgres, index=False)
    monkeypatch.setenv("HAWSE_REGISTER_URL", postgres)
    database = {
        "url_env": "HAWSE_REGISTER_URL",
        "queries": {"vessels": "select * from certificates"},
    }
    results = hawse.recheck(settings={"databases": {"register": database}}, as_of=AS_OF)
    assert_same(results, clean)

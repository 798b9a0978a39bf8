"""The calculator sheet, recalculated by LibreOffice, against the engine and against the law."""

import re

import pandas as pd
import pytest
from openpyxl import load_workbook

from hawse import recheck
from hawse.pipeline.write.workbooks.summary import write_summary
from support import EXAMPLE
from support.outputs import fleet

FIGURES = (
    "required_bow_kg", "required_stern_kg", "required_bow_chain_m", "required_bow_chain_kn",
    "required_stern_chain_m", "required_stern_chain_kn",
)  # fmt: skip
SPECIAL = [
    dict(vessel_type="cargo", length_m=38.5, breadth_m=5.05, draught_m=2.1, short_stretch="yes")
    | dict(deadweight_t=365),
    dict(vessel_type="passenger", length_m=110, breadth_m=11.4, draught_m=1.6, below_emmerich="yes")
    | dict(displacement_m3=1600, frontal_area_m2=80, regime="rhine"),
    dict(vessel_type="canal_barge", length_m=38.5, breadth_m=5.05, draught_m=1.8, deadweight_t=250),
    dict(vessel_type="cargo", length_m=50, breadth_m=6.6, draught_m=2.5, deadweight_t=650),
    dict(vessel_type="cargo", length_m=86, breadth_m=9.5, draught_m=3, deadweight_t=1000),
    dict(vessel_type="cargo", length_m=30, breadth_m=5, draught_m=2),
    dict(vessel_type="tug", length_m=15, breadth_m=4, draught_m=1.5, deadweight_t=40),
    fleet.LONG | dict(bow_anchor_count=1, bow_anchor_kg=2100, hawse_centreline="yes"),
    fleet.FREIGHTER | dict(bow_anchor_kg="800 + 600", stops_downstream="yes"),
    fleet.LONG | dict(german_zone_3_4="yes", regime="union"),
    dict(vessel_type="cargo", length_m=38.5, breadth_m=5.05, draught_m=2.1, short_stretch="yes")
    | dict(deadweight_t=365, czech_zone_3_4="yes", regime="union"),
    fleet.FREIGHTER | dict(length_m=35, deadweight_t=500, german_zone_2_see="yes"),
    dict(vessel_type="launch", length_m=20, breadth_m=4, draught_m=1.2, german_zone_3_4="yes"),
    dict(vessel_type="launch", length_m=10, breadth_m=3, draught_m=0.8),
    fleet.FREIGHTER | dict(vessel_type="passenger"),
]

# The formulas leave out the rules for these, and so must give no figure.
BEYOND_THE_FORMULAS = [
    fleet.FREIGHTER | dict(vessel_type="floating_equipment", anchor_waiver="yes"),
    fleet.FREIGHTER | dict(vessel_type="recreational", built_to_94_25="yes"),
]


def one_sheet_a_vessel(workbook, title, ids):
    """Copies of the calculator, each set to one vessel, so that one recalculation does for all."""
    lookup = workbook.defined_names["vessel_row"].attr_text
    for at, vessel_id in enumerate(ids):
        sheet = workbook.copy_worksheet(workbook[title])
        sheet.title, sheet["B4"] = f"v{at}", vessel_id
        own = re.sub(rf"'?{title}'?!", "", lookup)
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            cell.value = cell.value.replace("vessel_row", own)


def recalculated(workbook, soffice, folder):
    workbook.save(folder / "in.xlsx")
    return load_workbook(soffice(folder / "in.xlsx", "xlsx", folder / "out"), data_only=True)


def by_formula(sheet, say):
    shown = {row[0]: row[1] for row in sheet.values}
    figures = (shown[say.heading(name)] for name in FIGURES)
    return [None if figure == say("format.unknown") else figure for figure in figures]


@pytest.mark.parametrize(
    ("edition", "language"), [("auto", "en"), ("rosr-1976", "de"), ("unece-2005", "fr")]
)
def test_the_formulas_give_what_the_engine_gives(edition, language, soffice, tmp_path):
    special = pd.DataFrame([*SPECIAL, *BEYOND_THE_FORMULAS])
    special["name"] = [f"Special {n}" for n in range(len(special))]
    results = recheck(EXAMPLE, special, as_of=fleet.AS_OF, edition=edition, language=language)
    chosen = pd.concat([results.vessels.iloc[:45], results.vessels.iloc[-27:]])
    write_summary(results, tmp_path / "summary.xlsx")
    workbook, say = load_workbook(tmp_path / "summary.xlsx"), results.wording
    one_sheet_a_vessel(workbook, say("sheet.calculator"), chosen["vessel_id"])

    sheets = recalculated(workbook, soffice, tmp_path)
    engine = chosen[list(FIGURES)].astype(object).where(chosen[list(FIGURES)].notna(), None)
    engine.iloc[-len(BEYOND_THE_FORMULAS) :] = None
    assert {name: by_formula(sheets[f"v{at}"], say) for at, name in enumerate(chosen["name"])} == {
        name: list(row) for name, row in zip(chosen["name"], engine.to_numpy(), strict=True)
    }


def test_typed_values_win_and_an_eni_is_found_without_its_zero(latest, soffice, tmp_path):
    workbook = load_workbook(latest / "summary.xlsx")
    sheet = workbook["Calculator"]
    sheet["B4"] = "2400003"
    typed = {"Length (m)": 110, "Breadth (m)": 11.4, "Draught (m)": 2.9, "Deadweight (t)": 2727}
    for label, _, own, _ in sheet.iter_rows(min_row=7):
        if label.value in typed:
            own.value = typed[label.value]

    shown = recalculated(workbook, soffice, tmp_path)["Calculator"]
    rows = {row[0]: row[1:3] for row in shown.values}
    assert shown["C4"].value == "Light"
    # 2542 kg is the published figure for this hull; 1300 kg is what the run found for the vessel.
    assert rows["Required mass, bow (kg)"] == (2542, 1300)
    assert rows["Required mass, stern (kg)"] == (1271, 325)

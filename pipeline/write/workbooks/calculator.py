"""A sheet of live formulas that checks one vessel: any of the fleet, or one that is typed in."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
from openpyxl.styles import Alignment, PatternFill
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.workbooks import formulas, sheets
from hawse.pipeline.write.workbooks.book import BOLD, Book, put_text
from hawse.pipeline.write.workbooks.sheet_rows import Column
from hawse.rules.bounds import Flags
from hawse.validators.fields import DIMENSIONS
from hawse.validators.plausibility import TONNAGES

_ZONES = ("german_zone_3_4", "czech_zone_3_4", "german_zone_2_see")
_FLAGS = ("short_stretch", *_ZONES, "pushes", "stops_downstream")
_FIGURES = (
    "wind_area", "bow_share", "stern_share", "formation_length", "formation_breadth",
    "formation_deadweight", "formation_section",
)  # fmt: skip
_SIZE = (*DIMENSIONS, *TONNAGES)
# Yes for a vessel under a rule that the formulas leave out. They then give no figure.
_SPECIAL_RULE = "special_rule"
_INPUTS = ("vessel_type", *_SIZE, *_FLAGS, _SPECIAL_RULE, *_FIGURES)
_DEFAULTS = {"wind_area": "0", "bow_share": "0.5", "stern_share": "1"}
_YELLOW = PatternFill("solid", fgColor="FFF3B0")
_RIGHT = Alignment(horizontal="right", vertical="top")
_WIDTHS = (56, 20, 20, 20)
_FIRST_INPUT_ROW = 7


def calculator_inputs(results: Results) -> dict[str, Column]:
    """What the formulas need of each vessel beyond the result table, for the flat sheet."""
    say, hulls, ends = results.wording, results.workings["hulls"], results.workings["ends"]
    by_demand = results.workings["formations"].sort_values("stern")
    governing = by_demand.drop_duplicates("vessel", keep="last").set_index("vessel")
    governing = governing.reindex(hulls["vessel"])
    inputs = results.workings["inputs"]
    area = np.where(
        hulls["wind"] == hulls["wind_high"], inputs.get("frontal_area_m2", np.nan), np.nan
    )
    figures: dict[str, Any] = {
        "wind_area": np.where(hulls["wind_high"] > 0, area, 0),
        "formation_length": governing["length_m"],
        "formation_breadth": governing["breadth_m"],
        "formation_deadweight": governing["deadweight_t"],
        "formation_section": governing["standing"].mask(governing["stern_high"] == 0, 0),
    }
    for end in ("bow", "stern"):
        own = ends.loc[ends["position"] == end, ["entry_mass", "mass"]]
        figures[f"{end}_share"] = (own["entry_mass"] / own["mass"]).round(9)
    flags = {
        "short_stretch": hulls["short_share_high"] < 1,
        "pushes": hulls["formations_missing"] | governing["formation"].notna().to_numpy(),
        "stops_downstream": hulls["stops_downstream"],
        **{name: inputs.get(name, np.zeros(len(hulls))) for name in _ZONES},
    }
    columns = {name: sheets.column(name, pa.array(flags[name]), say) for name in _FLAGS}
    for name in _FIGURES:
        values = pa.array(figures[name], pa.float64(), from_pandas=True)
        columns[name] = Column(say(f"calculator.{name}"), values, "number", 18)
    words = np.where(_under_special_rule(results), say("format.yes"), say("format.no"))
    columns[_SPECIAL_RULE] = sheets.texts(_label(_SPECIAL_RULE, say), words.tolist(), 18, "text")
    return columns


def _under_special_rule(results: Results) -> Flags:
    """The vessels with a waiver, in a slow basin, or built to Directive 94/25."""
    inputs, formations = results.workings["inputs"], results.workings["formations"]
    stated = inputs.reindex(columns=["anchor_waiver", "built_to_94_25"]).eq(1).any(axis="columns")
    convoy_waived = inputs["vessel"].isin(formations.loc[formations["convoy_waived"], "vessel"])
    return np.asarray(stated | convoy_waived | results.workings["hulls"]["slow_basin"].to_numpy())


def add_calculator(book: Book, results: Results, flat_columns: list[str]) -> None:
    """`flat_columns` names the columns of the flat sheet, from which a vessel is fetched."""
    say, edition = book.wording, results.rulebook.edition
    sheet, data = book.sheet(say("sheet.calculator")), quote_sheetname(say("sheet.pivot"))
    sheet.page_setup.orientation = "portrait"

    def fetched(name: str) -> str | None:
        if name not in flat_columns:
            return None
        letter = get_column_letter(flat_columns.index(name) + 1)
        cell, otherwise = f"INDEX({data}!${letter}:${letter},vessel_row)", _DEFAULTS.get(name, '""')
        return f'=IFERROR(IF({cell}="","",{cell}),{otherwise})'

    remarks = say("calculator.help"), say("calculator.limits", edition=edition.name)
    for row, text in enumerate(remarks, 1):
        put_text(sheet, row, 1, text).alignment = Alignment(wrap_text=True, vertical="top")
        sheet.merge_cells(f"A{row}:D{row}")
        sheet.row_dimensions[row].height = 32
    put_text(sheet, 4, 1, say("calculator.vessel")).font = BOLD
    chosen = put_text(sheet, 4, 2, str(results.vessels["vessel_id"].iloc[0]))
    chosen.fill, chosen.number_format = _YELLOW, "@"
    sheet["C4"] = fetched("name")
    typed = f"{quote_sheetname(sheet.title)}!$B$4"
    book.name("vessel_row", f'MATCH(IF(LEN({typed})=7,"0","")&{typed},{data}!$A:$A,0)')

    _add_steps(book, sheet, _add_inputs(book, sheet, fetched), fetched)
    for line in sheet.iter_rows(min_row=_FIRST_INPUT_ROW, min_col=2):
        for cell in line:
            cell.alignment = _RIGHT
    formulas.add_rule_data(book, edition)


def _label(name: str, say: Wording) -> str:
    if name in ("c", "k"):
        return name
    return say.texts.get(f"calculator.{name}") or say.heading(name)


def _add_inputs(
    book: Book, sheet: Worksheet, fetched: Callable[[str], str | None]
) -> dict[str, str]:
    """Returns the cell in which each input stands as it is used."""
    say, cells = book.wording, {}
    titles = [say(f"calculator.{key}") for key in ("from_register", "own_value", "used")]
    book.header(sheet, [say("explain.inputs"), *titles], _WIDTHS, _FIRST_INPUT_ROW - 1)
    lists = {"vessel_type": "craft_names"}
    lists |= dict.fromkeys((*_FLAGS, _SPECIAL_RULE), f'"{say("format.yes")},{say("format.no")}"')
    for row, name in enumerate(_INPUTS, _FIRST_INPUT_ROW):
        put_text(sheet, row, 1, _label(name, say))
        sheet.cell(row, 2, fetched(name))
        sheet.cell(row, 3).fill = _YELLOW
        sheet.cell(row, 4, f'=IF(C{row}="",B{row},C{row})')
        cells[name] = f"$D${row}"
        if name in lists:
            rule = DataValidation(type="list", formula1=lists[name], allow_blank=True)
            rule.add(f"C{row}")
            sheet.add_data_validation(rule)
    return cells


def _add_steps(
    book: Book, sheet: Worksheet, cells: dict[str, str], fetched: Callable[[str], str | None]
) -> None:
    say, start = book.wording, _FIRST_INPUT_ROW + len(_INPUTS) + 1
    titles = [say(f"calculator.{key}") for key in ("result", "by_formula", "by_hawse")]
    book.header(sheet, titles, _WIDTHS, start)
    unknown = f'"{say("format.unknown")}"'
    for row, (name, formula) in enumerate(formulas.steps().items(), start + 1):
        label = put_text(sheet, row, 1, _label(name, say))
        worked = f"IFERROR({formulas.in_excel(formula, cells)},{unknown})"
        result = sheet.cell(row, 2, f"=IF({cells[_SPECIAL_RULE]}=word_yes,{unknown},{worked})")
        cells[name] = f"$B${row}"
        if in_this_run := fetched(name):
            sheet.cell(row, 3, in_this_run).number_format = "General"
            label.font = result.font = BOLD
        elif name not in ("c", "covered"):
            result.number_format = "0.0000" if name in ("k", "zone_share") else "0.00"

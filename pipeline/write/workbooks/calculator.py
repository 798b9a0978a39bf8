"""A sheet of live formulas that checks one vessel: any of the fleet, or one that is typed in."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from xlsxwriter.format import Format
from xlsxwriter.utility import quote_sheetname, xl_col_to_name, xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.write.workbooks import formulas
from hawse.pipeline.write.workbooks.book import Book
from hawse.pipeline.write.workbooks.columns import Column, field_column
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
# This input is yes if a rule applies that the formulas leave out. They then give no figure.
_SPECIAL_RULE = "special_rule"
_INPUTS = ("vessel_type", *_SIZE, *_FLAGS, _SPECIAL_RULE, *_FIGURES)
_DEFAULTS = {"wind_area": "0", "bow_share": "0.5", "stern_share": "1"}
_STEP_FORMATS = {"c": "General", "covered": "General", "k": "0.0000", "zone_share": "0.0000"}
_YELLOW = "#FFF3B0"
_WIDTHS = (56, 20, 20, 20)
_INPUTS_HEADER_ROW = 5
_STEPS_HEADER_ROW = _INPUTS_HEADER_ROW + len(_INPUTS) + 2

# Gives the formula that fetches a column of the chosen vessel, or None if Data has no such column.
_Lookup = Callable[[str], str | None]


def calculator_inputs(results: Results) -> dict[str, Column]:
    """Return the columns that the sheet Data needs, besides the results, to feed the formulas."""
    say, hulls, ends = results.wording, results.workings["hulls"], results.workings["ends"]
    # The formation that needs the heaviest stern anchors governs.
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
    columns = {name: field_column(name, flags[name], say) for name in _FLAGS}
    for name in _FIGURES:
        values = pd.Series(figures[name], dtype=float)
        columns[name] = Column(say(f"calculator.{name}"), values, "number", 18)
    words = np.where(_under_special_rule(results), say("format.yes"), say("format.no"))
    columns[_SPECIAL_RULE] = Column(_label(_SPECIAL_RULE, say), pd.Series(words), min_width=18)
    # Nearly all flags are "no", and each written cell takes time. An empty flag is read as "no".
    for name in (*_FLAGS, _SPECIAL_RULE):
        flag = columns[name].values
        columns[name] = replace(columns[name], values=flag.where(flag == say("format.yes")))
    return columns


def _under_special_rule(results: Results) -> Flags:
    """Flag the vessels that have a waiver, are in a slow basin, or are built to Directive 94/25."""
    inputs, formations = results.workings["inputs"], results.workings["formations"]
    stated = inputs.reindex(columns=["anchor_waiver", "built_to_94_25"]).eq(1).any(axis="columns")
    convoy_waived = inputs["vessel"].isin(formations.loc[formations["convoy_waived"], "vessel"])
    return np.asarray(stated | convoy_waived | results.workings["hulls"]["slow_basin"].to_numpy())


def add_calculator(book: Book, results: Results, data_columns: list[str]) -> None:
    """Add the sheets Calculator and Rule data. `data_columns` has the keys of Data's columns."""
    say, edition = book.wording, results.rulebook.edition
    sheet, data = book.add_sheet(say("sheet.calculator")), quote_sheetname(say("sheet.pivot"))
    sheet.set_portrait()

    def lookup(name: str) -> str | None:
        if name not in data_columns:
            return None
        letter = xl_col_to_name(data_columns.index(name))
        cell, default = f"INDEX({data}!${letter}:${letter},vessel_row)", _DEFAULTS.get(name, '""')
        if_empty = say("format.no") if name in (*_FLAGS, _SPECIAL_RULE) else ""
        return f'=IFERROR(IF({cell}="","{if_empty}",{cell}),{default})'

    remarks = say("calculator.help"), say("calculator.limits", edition=edition.name)
    for row, text in enumerate(remarks):
        sheet.set_row(row, 32)
        sheet.merge_range(row, 0, row, 3, text, book.style(text_wrap=True, valign="top"))
    sheet.write_string("A4", say("calculator.vessel"), book.style(bold=True))
    first_vessel = results.vessels["vessel_id"].iloc[0]
    sheet.write_string("B4", first_vessel, book.style(bg_color=_YELLOW, num_format="@"))
    _write_formula(sheet, 3, 2, lookup("name"), book.style())
    # An ENI that is typed without its leading zero is found too.
    typed = f"{quote_sheetname(sheet.get_name())}!$B$4"
    book.define_name("vessel_row", f'MATCH(IF(LEN({typed})=7,"0","")&{typed},{data}!$A:$A,0)')

    input_cells = _write_inputs(book, sheet, lookup)
    _write_steps(book, sheet, input_cells, lookup)
    formulas.add_rule_data(book, edition)


def _label(name: str, say: Wording) -> str:
    if name in ("c", "k"):
        return name
    return say.texts.get(f"calculator.{name}") or say.heading(name)


def _write_inputs(book: Book, sheet: Worksheet, lookup: _Lookup) -> dict[str, str]:
    """Write each input as fetched, as typed and as used. Return the cells of the used values."""
    say, cells = book.wording, {}
    titles = [say(f"calculator.{key}") for key in ("from_register", "own_value", "used")]
    book.write_header(sheet, _INPUTS_HEADER_ROW, [say("explain.inputs"), *titles], _WIDTHS)
    choices: dict[str, str | list[str]] = {"vessel_type": "=craft_names"}
    choices |= {name: [say("format.yes"), say("format.no")] for name in (*_FLAGS, _SPECIAL_RULE)}
    plain, editable = book.style(align="right"), book.style(align="right", bg_color=_YELLOW)
    for row, name in enumerate(_INPUTS, _INPUTS_HEADER_ROW + 1):
        fetched, typed = xl_rowcol_to_cell(row, 1), xl_rowcol_to_cell(row, 2)
        sheet.write_string(row, 0, _label(name, say))
        _write_formula(sheet, row, 1, lookup(name), plain)
        sheet.write_blank(row, 2, None, editable)
        _write_formula(sheet, row, 3, f'=IF({typed}="",{fetched},{typed})', plain)
        cells[name] = xl_rowcol_to_cell(row, 3, row_abs=True, col_abs=True)
        if name in choices:
            sheet.data_validation(typed, {"validate": "list", "source": choices[name]})
    return cells


def _write_steps(book: Book, sheet: Worksheet, inputs: dict[str, str], lookup: _Lookup) -> None:
    """Write each step's formula. The run's own figure stands beside it, if the run has one."""
    say, cells = book.wording, dict(inputs)
    titles = [say(f"calculator.{key}") for key in ("result", "by_formula", "by_hawse")]
    book.write_header(sheet, _STEPS_HEADER_ROW, titles, _WIDTHS)
    unknown = f'"{say("format.unknown")}"'
    for row, (name, step) in enumerate(formulas.steps().items(), _STEPS_HEADER_ROW + 1):
        from_run = lookup(name)
        is_result = from_run is not None
        number_format = "General" if is_result else _STEP_FORMATS.get(name, "0.00")
        value = f"IFERROR({formulas.in_excel(step, cells)},{unknown})"
        formula = f"=IF({cells[_SPECIAL_RULE]}=word_yes,{unknown},{value})"
        sheet.write_string(row, 0, _label(name, say), book.style(bold=is_result))
        style = book.style(align="right", bold=is_result, num_format=number_format)
        _write_formula(sheet, row, 1, formula, style)
        _write_formula(sheet, row, 2, from_run, book.style(align="right"))
        cells[name] = xl_rowcol_to_cell(row, 1, row_abs=True, col_abs=True)


def _write_formula(
    sheet: Worksheet, row: int, column: int, formula: str | None, style: Format
) -> None:
    """Write the formula, if there is one, with an empty stored result.

    XlsxWriter would store 0, which a viewer that does not calculate would show as the answer.
    """
    if formula:
        sheet.write_formula(row, column, formula, style, "")

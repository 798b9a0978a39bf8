"""Recognises Hawse's own workbooks when they come back as input with a survey filled in."""

import re
from datetime import date

from hawse import templates
from hawse.pipeline.read.formats.survey_form import form_records, is_form
from hawse.pipeline.read.grid import Grid
from hawse.validators.vocabulary import LANGUAGES

_RESULTS = (
    "work",
    "amend",
    "decided",
    "special",
    "codes",
    "about",
    "lists",
    "renewals",
    "stages",
    "under_way",
)
# What earlier versions called two of them in Dutch.
_FORMER_TITLES = {"Besloten", "Speciale ankers"}
_ABOUT_ROWS = 20


def without_results(grids: list[Grid]) -> list[Grid]:
    """Return the sheets of a workbook that are input, without Hawse's result sheets."""
    if forms := [grid for grid in grids if is_form(grid)]:
        return [record for form in forms for record in form_records(form)]
    names = {grid.name for grid in grids}
    for language in LANGUAGES if len(grids) > 1 else ():
        titles = templates.wording(language)
        if titles["sheet.survey"] in names:
            results = {titles[f"sheet.{key}"] for key in _RESULTS} | _FORMER_TITLES
            return [grid for grid in grids if grid.name not in results]
    return grids


def written_on(grid: Grid, header: list[str], workbook: list[Grid]) -> date | None:
    """Return the as-of date of a survey sheet that Hawse wrote, or None for any other sheet.

    A survey sheet that was saved without its workbook has lost that date, and gets `date.min`.
    """
    for language in LANGUAGES:
        words = templates.wording(language)
        if grid.name == words["sheet.survey"] or words["label.find_out"] in header:
            about = (each for each in workbook if each.name == words["sheet.about"])
            rows = (each.row(at) for each in about for at in range(min(each.height, _ABOUT_ROWS)))
            days = (row[1] for row in rows if len(row) > 1 and row[0] == words["label.as_of"])
            return _day(next(days, ""))
    return None


def _day(text: str) -> date:
    figures = [int(figure) for figure in re.findall(r"\d+", text)[:3]]
    try:
        year, month, day = figures if figures and figures[0] > 31 else reversed(figures)
        return date(year, month, day)
    except (ValueError, OverflowError):
        return date.min

"""The recheck as one function: files or DataFrames in, tables out, nothing written."""

import os
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.errors import InputError
from hawse.pipeline.read import read
from hawse.pipeline.read.files import InputFile
from hawse.pipeline.read.sources import take_in
from hawse.pipeline.recheck import RunContext, results_of
from hawse.pipeline.setup.rulebook import AUTO, load_rulebook
from hawse.pipeline.setup.settings import Settings, load_settings, settings_from, today

Input = str | os.PathLike[str] | pd.DataFrame


def recheck(
    *inputs: Input,
    as_of: date | str | None = None,
    edition: str | os.PathLike[str] = AUTO,
    settings: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    language: str = "en",
    **tables: pd.DataFrame,
) -> Results:
    """Rechecks a fleet.

    Each input is a file, a folder or a DataFrame, and is told apart by its headers as in
    `hawse run`. A DataFrame may also be passed under the name of its table, as in `formations=`.
    `settings` is a file, or its content as a mapping; no hawse.toml is read unasked.
    The databases that the settings name are read too, and may be the only input.

    Raises `InputError` where an input is unusable as a whole, and `ResultError` where the results
    fail their own validation.
    """
    Wording.of(language)
    _check_kinds(inputs, tables)
    if settings is None or isinstance(settings, Mapping):
        chosen = settings_from(dict(settings or {}), "settings")
    else:
        chosen = load_settings(Path(settings))
    if not (inputs or tables or chosen.databases):
        raise InputError("api_no_input")
    chosen = chosen.with_tables(tables)
    rulebook = load_rulebook(os.fspath(edition))
    paths = [Path(each) for each in inputs if not isinstance(each, pd.DataFrame)]
    files, skipped = take_in(paths, chosen)
    frames = [each for each in inputs if isinstance(each, pd.DataFrame)]
    sources: list[InputFile | tuple[str, pd.DataFrame]] = [*files, *tables.items()]
    sources += [(f"DataFrame {number}", frame) for number, frame in enumerate(frames, 1)]
    terms = RunContext(chosen, rulebook, _as_date(as_of, chosen), language)
    return results_of(read(sources, chosen, skipped), terms)


def _check_kinds(inputs: Sequence[object], tables: Mapping[str, object]) -> None:
    for each in inputs:
        if not isinstance(each, str | os.PathLike | pd.DataFrame):
            raise InputError("api_input_type", kind=type(each).__name__)
    for name, each in tables.items():
        if not isinstance(each, pd.DataFrame):
            raise InputError("api_unknown_option", name=name)


def _as_date(as_of: date | str | None, settings: Settings) -> date:
    if as_of is None:
        return today(settings.time_zone)
    if isinstance(as_of, datetime):
        return as_of.date()
    try:
        return date.fromisoformat(str(as_of))
    except ValueError as error:
        raise InputError("api_not_a_date", text=as_of) from error

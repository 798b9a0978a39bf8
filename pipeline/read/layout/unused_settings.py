"""Finds settings that have no effect on the input, so that the user is told."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from hawse.pipeline.model.errors import InputError
from hawse.pipeline.read.layout.headers.rows import key
from hawse.pipeline.read.layout.layout import LABELS, column_keys
from hawse.pipeline.setup.settings import IGNORE, Settings, column_target, matches, place_names

if TYPE_CHECKING:
    from hawse.pipeline.read import Sheet


def unused_settings(
    settings: Settings, places: Sequence[tuple[str, str]], headers: Mapping[str, set[str]]
) -> Iterator[str]:
    """Yield each setting that matches no file, sheet or column.

    `headers` holds, for each file that was read, every key that names one of its columns.
    """
    for pattern in settings.rank:
        if not any(matches(name, pattern) for place in places for name in place_names(*place)):
            yield f'rank = "{pattern}"'
    tables = {"read": (settings.read, list(headers))} | {
        f'files."{pattern}"': (options, [file for file in headers if matches(file, pattern)])
        for pattern, options in settings.files.items()
    }
    for table, (options, files) in tables.items():
        if not files and table != "read":
            yield f"[{table}]"
        for header in options.columns if files else ():
            if not any(key(header) in headers[file] for file in files):
                yield f'[{table}.columns] "{header}"'


def refuse_misplaced_mappings(sheets: Sequence["Sheet"]) -> None:
    """Stops at a column that the settings map to a field which its table cannot hold.

    A mapping may be meant for another table with the same header. If that table takes it, the
    run goes on, and the column counts as unread here.
    """
    held: set[tuple[str, str]] = set()
    misplaced: dict[tuple[str, str], Sheet] = {}
    for sheet in (each for each in sheets if each.options.columns):
        headers = column_keys(sheet.grid, sheet.layout)
        for header, target in sheet.options.columns.items():
            name, _ = column_target(target)
            if key(header) not in headers or name == IGNORE or name in LABELS:
                continue
            if name in sheet.layout.kind.fields:
                held.add((header, name))
            else:
                misplaced.setdefault((header, name), sheet)
    for (header, name), sheet in misplaced.items():
        if (header, name) not in held:
            place = f"{sheet.file}, {sheet.grid.name}" if sheet.grid.name else sheet.file
            raise InputError(
                "mapping_misplaced",
                place=place,
                header=header,
                name=name,
                table=sheet.layout.kind.name,
            )

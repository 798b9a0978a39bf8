"""A mistyped file name or header in the settings would otherwise do nothing, without a sound."""

from collections.abc import Iterator, Mapping, Sequence

from hawse.pipeline.read.header_rows import key
from hawse.pipeline.setup.settings import Settings, matches, place_names


def unused_settings(
    settings: Settings, places: Sequence[tuple[str, str]], headers: Mapping[str, set[str]]
) -> Iterator[str]:
    """`headers` has, for each file that was read, every key that would name one of its columns."""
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

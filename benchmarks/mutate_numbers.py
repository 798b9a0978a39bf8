"""Each legal number one up and one down in its last digit, each date by a day, each flag turned."""

import tomllib
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import partial, reduce
from importlib.resources import files
from operator import getitem
from typing import Any

from hawse.rules import editions

Place = tuple[str | int, ...]


def number_changes() -> Iterator[tuple[str, Callable[[], None]]]:
    for name in (*editions.BUILT_IN, "common/instructions", "common/surveys"):
        text = (files(editions) / f"{name}.toml").read_text(encoding="utf-8")
        # A Decimal knows that 0.120 was written with three decimals.
        for place, value in _leaves(tomllib.loads(text, parse_float=Decimal), ()):
            for other in _neighbours(value):
                said = f"{name}: {'.'.join(map(str, place))}: {value} → {other}"
                yield said, partial(_change, name, place, other)


def _leaves(value: Any, place: Place) -> Iterator[tuple[Place, Any]]:
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from _leaves(value[key], (*place, key))
    else:
        yield place, value


def _neighbours(value: Any) -> list[Any]:
    match value:
        case bool():
            return [not value]
        case int():
            return [value - 1, value + 1]
        case date():
            return [value - timedelta(1), value + timedelta(1)]
        case Decimal():
            step = Decimal(1).scaleb(int(value.as_tuple().exponent))
            return [float(value - step), float(value + step)]
    return []


def _change(name: str, place: Place, value: Any) -> None:
    table: Any = reduce(getitem, place[:-1], editions.document(name))
    table[place[-1]] = value
    editions.built_in.cache_clear()
    editions.instructions.cache_clear()

"""Whether the input, the rules, the settings or the date brought a change about."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

import msgspec
import numpy as np
import pyarrow as pa
from msgspec.structs import asdict

from hawse.pipeline.describe.fleet.changes import CAUSES
from hawse.pipeline.setup.settings import Settings
from hawse.rules.bounds import Flags
from hawse.rules.editions.rulebook import Rulebook

# Every other setting bears on how the files are read.
_OF_RULES = {"anchor_types", "chain_grades", "chain_wear_limit_pct"}
_OF_NO_RESULT = {"nightly", "time_zone", "renewal_table"}


@dataclass(frozen=True)
class Conditions:
    """All that a run's results depend on."""

    inputs: frozenset[str]
    rulebook: Rulebook
    # Hawse's own, and that of the format.
    version: tuple[str, int]
    settings: Settings
    as_of: date


def causes(
    read: Flags, altered: Flags, ran_out: Flags, before: Conditions, after: Conditions
) -> pa.Array:
    """For each change, every factor that differs between the runs and can reach that change.

    `read` marks a change in what was read, `altered` one to a vessel whose input, as it was
    understood, is not the same, and `ran_out` one that the end of a certificate or a decision
    explains. The date differs every night, so beyond those it is named only where a date of the
    rules has passed, or where nothing else explains the change.
    """
    old, new = asdict(before.settings), asdict(after.settings)
    settings = {name for name in new if old[name] != new[name]} - _OF_NO_RESULT
    later, new_version = before.as_of != after.as_of, before.version != after.version
    altered, computed = (altered | read) & ~ran_out, ~read & ~ran_out

    read_otherwise = altered & bool(settings - _OF_RULES)
    by_settings = read_otherwise | (computed & bool(settings & _OF_RULES))
    # The same bytes are read otherwise by another version, or under another file name. On another
    # day, other rows of them may count.
    by_reader = altered & ~read_otherwise & (before.inputs == after.inputs)
    by_input = (altered & (before.inputs != after.inputs)) | (
        by_reader & (not (new_version or later))
    )
    by_rules = computed & (before.rulebook != after.rulebook)
    by_rules |= (computed | by_reader) & new_version
    unexplained = ~(by_input | by_rules | by_settings)
    by_date = (unexplained & later) | (computed & _rule_date_passed(before, after))
    by_input |= unexplained & (not later)

    names = [
        "+".join(name for bit, name in enumerate(CAUSES) if mask >> bit & 1)
        for mask in range(1 << len(CAUSES))
    ]
    masks = np.packbits([by_input, by_rules, by_settings, by_date], axis=0, bitorder="little")
    return pa.array(names, pa.large_string()).take(masks[0])


def _rule_date_passed(before: Conditions, after: Conditions) -> bool:
    """A deadline, or the approval of a special anchor."""
    first, last = sorted((before.as_of, after.as_of))
    rules = [(each.rulebook, each.settings.anchor_types) for each in (before, after)]
    return any(
        first < day <= last for day in _dates(msgspec.to_builtins(rules, builtin_types=[date]))
    )


def _dates(data: Any) -> Iterator[date]:
    if isinstance(data, date):
        yield data
    elif isinstance(data, dict | list | tuple):
        for item in data.values() if isinstance(data, dict) else data:
            yield from _dates(item)

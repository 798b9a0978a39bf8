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

# The settings that act as rules, and those that affect no result. All others affect the reading.
_RULE_SETTINGS = {"anchor_types", "chain_grades", "chain_wear_limit_pct"}
_NEUTRAL_SETTINGS = {
    "nightly",
    "time_zone",
    "renewal_table",
    "authority",
    "prices",
    "letter_template",
}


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
    read: Flags, altered: Flags, expired: Flags, before: Conditions, after: Conditions
) -> pa.Array:
    """Return the cause of each change: every factor that differs and can affect that change.

    `read` marks a change in a value that was read, `altered` a change to a vessel whose
    normalised input differs, and `expired` a change that the end of a certificate or a decision
    explains. The date differs every night, so it is named only for an expiry, when a date in the
    rules has passed, or when nothing else explains the change.
    """
    old, new = asdict(before.settings), asdict(after.settings)
    settings = {name for name in new if old[name] != new[name]} - _NEUTRAL_SETTINGS
    other_date, new_version = before.as_of != after.as_of, before.version != after.version
    altered, computed = (altered | read) & ~expired, ~read & ~expired

    by_read_settings = altered & bool(settings - _RULE_SETTINGS)
    by_settings = by_read_settings | (computed & bool(settings & _RULE_SETTINGS))
    # The same bytes are read otherwise by another version, or under another file name. On another
    # day, other rows of them may count.
    by_reader = altered & ~by_read_settings & (before.inputs == after.inputs)
    by_input = (altered & (before.inputs != after.inputs)) | (
        by_reader & (not (new_version or other_date))
    )
    by_rules = computed & (before.rulebook != after.rulebook)
    by_rules |= (computed | by_reader) & new_version
    unexplained = ~(by_input | by_rules | by_settings)
    by_date = (unexplained & other_date) | (computed & _rule_date_passed(before, after))
    by_input |= unexplained & (not other_date)

    names = [
        "+".join(name for bit, name in enumerate(CAUSES) if mask >> bit & 1)
        for mask in range(1 << len(CAUSES))
    ]
    masks = np.packbits([by_input, by_rules, by_settings, by_date], axis=0, bitorder="little")
    return pa.array(names, pa.large_string()).take(masks[0])


def _rule_date_passed(before: Conditions, after: Conditions) -> bool:
    """Say whether a deadline or a special anchor's approval date lies between the two runs."""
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

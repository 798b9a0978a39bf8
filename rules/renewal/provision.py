"""One row of a table of transitional provisions. A cell that is empty sets no limit."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import replace

from hawse.rules.editions.model import Record, Transition

Area = Literal["rhine", "union"]
Craft = Literal[
    "passenger", "floating_equipment", "recreational", "canal_barge", "bare_lighter",
    "german_zones", "pushing", "high_speed", "seagoing", "day_trip", "cabin",
]  # fmt: skip
Gear = Literal[
    "crane", "elevating_wheelhouse", "engine", "fixed_firefighting", "hatch_covers",
    "sewage_plant", "ships_boat", "special_propulsor", "turn_regulator", "winches",
]  # fmt: skip
Trigger = Literal["renewal_after", "next_renewal", "fixed_date", "never", "anchors"]
BY_RENEWAL = ("renewal_after", "next_renewal")
SIZE = re.compile(r"^([LB]) ?([<>]=?) ?(\d+(?:\.\d+)?)$")
_ARTICLE = r"^\d+[a-z]?(\.\d\d[a-z]?)?$"


class Provision(Record, frozen=True, kw_only=True):
    """One transitional provision. `subject`, `condition` and `remark` hold texts by language."""

    edition: str
    table: str = ""
    article: Annotated[str, Meta(pattern=_ARTICLE)]
    paragraph: str = ""
    area: Area
    age: Literal["old", "new"] | None = None
    certified_before: date | None = None
    built_before: date | None = None
    keel_from: date | None = None
    keel_before: date | None = None
    partly_before: date | None = None
    size: Annotated[str, Meta(pattern=SIZE.pattern)] | None = None
    craft: tuple[Craft, ...] = ()
    not_for: tuple[Craft, ...] = ()
    trigger: Trigger
    deadline: date | None = None
    hard_stop: date | None = None
    on_replacement: Literal["yes", "no"] = "yes"
    binds_if: Literal["gear_replaced"] | None = None
    needs: Gear | None = None
    subject: dict[str, str]
    model_worded: tuple[str, ...] = ()
    condition: dict[str, str] = {}  # noqa: RUF012
    remark: dict[str, str] = {}  # noqa: RUF012
    source: str = ""

    @property
    def order(self) -> list[tuple[int, str]]:
        """The sort key, by which article 8.02 comes before 8a, and both before 10.01."""
        first = re.findall(r"^\d+", self.paragraph) or ["0"]
        parts = re.findall(r"(\d+)([a-z]?)", self.article)
        return [(int(n), letter) for n, letter in parts] + [(int(first[0]), "")]

    @property
    def stated_deadline(self) -> date | None:
        """The deadline to show. The date of a `next_renewal` only says which renewals count."""
        return None if self.trigger == "next_renewal" else self.deadline


def with_anchor_dates(row: Provision, rule: Transition) -> Iterator[Provision]:
    """Yields the provision, or for that on anchors one copy for each of the edition's deadlines."""
    if row.trigger != "anchors":
        yield row
        return
    apart: Craft = "recreational" if row.area == "rhine" else "german_zones"
    usual, own = {
        "rhine": (rule.rhine, rule.recreational),
        "union": (rule.union, rule.german_zones or rule.union),
    }[row.area]
    dated = replace(row, trigger="renewal_after", binds_if="gear_replaced")
    yield replace(dated, deadline=usual.deadline, not_for=(*row.not_for, apart))
    yield replace(dated, deadline=own.deadline, craft=(*row.craft, apart))

"""The definition of a check of an item, and of the required figures that it yields."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from dataclasses import field as with_default
from typing import Any, Literal

from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.facts.fact import Fact
from hawse.rules.bounds import Bounds, Flags, RowIndex, Texts
from hawse.rules.editions.items import Grace

Direction = Literal["least", "most", "above", "yes", "about"]


@dataclass(frozen=True, eq=False)
class Figure:
    """One required figure, with a row for each vessel. A lower limit of 0 requires nothing.

    It is compared with the measurements of its `field`, or else with the column `cert_<field>`.
    """

    field: str
    # The number in the certificate.
    item: str | None
    required: Bounds
    provision: str
    limit: Direction = "least"
    # Other provisions, each with the rows that it is for. A later one wins.
    instead: Iterable[tuple[Flags, str]] = ()
    # The vessels that get a row even with nothing on record. By default: all that may need it.
    listed: Flags | bool | None = None
    # The fact to compare with, in place of the column `cert_<field>`.
    found: Fact | None = None
    # A laxer limit, which the authority or an unsettled exception may allow.
    tolerated: Bounds | None = None
    # The transitional provisions that may spare an old vessel.
    grace: tuple[Grace, ...] = ()
    # Whether the certificate shows this figure itself, whatever is on board.
    entered: bool = False
    # For readings: the requirement of one part, from its vessel's place and its name.
    of_part: Callable[[RowIndex, Texts], Bounds] | None = None
    # Finding codes in place of the usual ones.
    fails_as: str | None = None
    tolerated_as: str = "item_tolerated"
    # Filled in by `with_assumptions`: the vessels for which `required` and `tolerated` rest on each
    # assumed field.
    assumes: Mapping[str, Flags] = with_default(default_factory=dict)
    excuses: Mapping[str, Flags] = with_default(default_factory=dict)


@dataclass(frozen=True)
class Check:
    """One check. `key` names its table among an edition's `items` and `ask` is given that table."""

    key: str
    ask: Callable[[Craft, Any], Iterable[Figure]]

"""What a check of an item is, and what it gives. Rows, findings and entries all follow from it."""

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
    """One requirement, a row a vessel. A `least` of 0 asks for nothing.

    It is held against the measurements of its `field`, and else against the column `cert_<field>`.
    """

    field: str
    # The number in the certificate.
    item: str | None
    required: Bounds
    provision: str
    limit: Direction = "least"
    # Other provisions, each with the rows that it is for. A later one wins.
    instead: Iterable[tuple[Flags, str]] = ()
    # Who gets a row with nothing on record. By default, all of whom something may be required.
    listed: Flags | bool | None = None
    # What is held against it in place of the column.
    found: Fact | None = None
    # The furthest that the authority may go, or that an exception may allow which is not settled.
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
    # No check states these: the assumptions behind `required` and `tolerated`, and for whom.
    assumes: Mapping[str, Flags] = with_default(default_factory=dict)
    excuses: Mapping[str, Flags] = with_default(default_factory=dict)


@dataclass(frozen=True)
class Check:
    """`key` names its table among an edition's `items`, which `ask` is given, and its sentence."""

    key: str
    ask: Callable[[Craft, Any], Iterable[Figure]]

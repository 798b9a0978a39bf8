"""The assumptions that an item rests on. They show when its check is asked again without them."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hawse.pipeline.assess.items.check import Check, Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.rules.bounds import Bounds, Flags


def with_assumptions(check: Check, craft: Craft, rule: Any) -> Iterator[Figure]:
    """The check's figures, each with what it and its exceptions take from an assumption."""

    def resting(amount: Bounds | None) -> dict[str, Flags]:
        doubt = amount.doubt if amount else {}
        return {name: doubt[name] & craft.presumed[name] for name in doubt.keys() & craft.presumed}

    for figure, bare in zip(check.ask(craft, rule), check.ask(craft.wary, rule), strict=True):
        yield replace(figure, assumes=resting(bare.required), excuses=resting(bare.tolerated))

"""What a check is. Status, findings, cures, explanation and manual all take it from here."""

from collections.abc import Callable
from dataclasses import dataclass

from hawse.pipeline.assess.anchors.rigs import CountedAnchors
from hawse.pipeline.facts.fact import Fact
from hawse.rules.bounds import Bounds, Flags, Texts, Truth
from hawse.validators.findings import finding_kinds

# The remedy that has options, and the one that each option says for itself.
NEW_ANCHORS, NEW_CHAINS = "anchors", "chains"


@dataclass(frozen=True, eq=False)
class Answer:
    """One row an anchor. What `holds` hangs on, where it is open, is what the check lacks."""

    applies: Flags
    holds: Truth
    # The fact that is checked: its evidence and its cell go into the finding.
    fact: Fact
    required: Bounds | None = None
    found: Bounds | None = None
    # Where it is not simply the one that the check cites. Of a remedy nobody asks it.
    provision: Callable[[], Texts] | None = None


@dataclass(frozen=True, eq=False)
class Check:
    """`key` names its finding, its sentences, and its rows in the workings."""

    key: str
    # The field that a failure is about. `{end}` is bow or stern.
    field: str
    # The edition's provisions behind it; the first that exists is named.
    cites: tuple[str, ...]
    # The option among the cures that mends it, and the column there that takes `required`.
    remedy: str
    ask: Callable[[CountedAnchors], Answer | None]
    unit: str | None = None
    remedy_figure: str | None = None
    # The key of the reading that its explanation names.
    reading: str | None = None
    # Whether each anchor at fault has a finding, and not only the worst.
    each_anchor: bool = False

    @property
    def binding(self) -> bool:
        """Whether it bears on the status, or only warns."""
        return finding_kinds()[f"bow_{self.key}"].effect == "upgrade"

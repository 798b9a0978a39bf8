"""The definition of a check of anchors or chains, and of the answer that it gives."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from hawse.pipeline.assess.anchors.counting import CountedAnchors
from hawse.pipeline.facts.fact import Fact
from hawse.rules.bounds import Bounds, Flags, Texts, Truth
from hawse.validators.findings import FindingKind, finding_kinds

# The remedy "new anchors" has several options. Each option also says what chains it needs.
NEW_ANCHORS, NEW_CHAINS = "anchors", "chains"


@dataclass(frozen=True, eq=False)
class Answer:
    """The result of one check, with a row for each anchor.

    Where `holds` is undecided, its doubt names the facts that the inspector must find out.
    """

    applies: Flags
    holds: Truth
    # The fact that is checked. Its grade of evidence and its cell go into the finding.
    fact: Fact
    required: Bounds | None = None
    found: Bounds | None = None
    # Gives each anchor's provision, if that is not simply the one that the check cites.
    # It is a function so that the assessment of a proposed remedy can skip the work.
    provision: Callable[[], Texts] | None = None


@dataclass(frozen=True, eq=False)
class Check:
    """One check. `key` names its finding in the catalogue, and its sentences in the wording.

    The function `ask` takes the counted anchors, and then one argument for each column of the
    table of anchors that it names: `def _swivel(counted, swivel_kn)`. It returns None if the
    edition has no such rule, or if no vessel has the column.
    """

    key: str
    # The input column that a failure is about. `{end}` stands for bow or stern.
    field: str
    # The provisions behind the check. A finding cites the first that the edition has.
    cites: tuple[str, ...]
    ask: Callable[..., Answer | None]
    unit: str | None = None
    # The column of the cures that shows the required figure.
    remedy_figure: str | None = None
    # The key of the sentence that explains how Hawse reads the law here.
    reading: str | None = None
    # Whether every faulty anchor gets a finding, and not only the worst one.
    each_anchor: bool = False

    @cached_property
    def inputs(self) -> list[str]:
        """The columns that `ask` names as its arguments."""
        return list(inspect.signature(self.ask).parameters)[1:]

    @property
    def finding(self) -> FindingKind:
        """The check's entry in the catalogue."""
        return finding_kinds()[f"bow_{self.key}"]

    @property
    def binding(self) -> bool:
        """Whether a failure makes the status `upgrade`. Other checks only warn."""
        return self.finding.effect == "upgrade"

    @property
    def remedy(self) -> str:
        """The option in the table of cures that mends a failure."""
        return str(self.finding.remedy)

    def run(self, counted: CountedAnchors) -> Answer | None:
        """Calls `ask` with the columns that it names."""
        return self.ask(counted, *(counted.anchor[name] for name in self.inputs))

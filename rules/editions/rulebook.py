"""The editions and instructions that one run applies."""

from hawse.rules.editions.instructions import Instructions
from hawse.rules.editions.model import Edition, Record


class Rulebook(Record, frozen=True, kw_only=True):
    """All that a run needs of the law. A stored run keeps it whole."""

    asked: str
    edition: Edition
    union_edition: Edition
    former_edition: Edition
    instructions: Instructions

    @property
    def editions(self) -> dict[str, Edition]:
        return {each.name: each for each in (self.edition, self.union_edition)}

"""The editions and instructions that one run applies."""

from datetime import date

from hawse.rules.editions.instructions import Instructions
from hawse.rules.editions.model import Edition, Record


class Rulebook(Record, frozen=True, kw_only=True):
    """All that a run needs of the law. A stored run keeps it whole."""

    asked: str
    edition: Edition
    union_edition: Edition
    former_edition: Edition
    instructions: Instructions
    # The law that has replaced the default editions. An edition that is asked for has none.
    successor: Edition | None = None

    def successor_on(self, day: date) -> Edition | None:
        """Returns the edition that replaced the default ones, if it is in force on that day."""
        since = self.successor.in_force_from if self.successor else None
        return self.successor if since and since <= day else None

    @property
    def editions(self) -> dict[str, Edition]:
        return {each.name: each for each in (self.edition, self.union_edition)}

"""The settings `[authority]`: who sends the letters, and how long an owner has to reply."""

from datetime import date, timedelta
from typing import Annotated, Literal

import msgspec
from msgspec import Meta

from hawse.rules.editions.records import Record
from hawse.validators.vocabulary import tokens

DEFAULT_REPLY_WEEKS = 6
# Unicode does not split these letters into a base letter and an accent.
_PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})


def office_key(name: str) -> str:
    """Return what all spellings of an office share. Case, accents and punctuation do not count.

    "Liège-Nord" and "LIEGE NORD" both give "liege nord".
    """
    return " ".join(tokens(name)).translate(_PLAIN_LETTERS)


class Sender(Record, frozen=True, kw_only=True):
    """An authority or one of its offices. `address` and `contact` may have several lines."""

    name: str = ""
    address: str | tuple[str, ...] = ""
    contact: str | tuple[str, ...] = ""
    reply_weeks: Annotated[int, Meta(ge=1, le=104)] | None = None
    # The side of the envelope that has the window. It is the left unless this says otherwise.
    window: Literal["left", "right"] | None = None

    def reply_date(self, sent_on: date) -> date:
        """Return the day by which an owner should answer a letter of that date."""
        return sent_on + timedelta(weeks=self.reply_weeks or DEFAULT_REPLY_WEEKS)


class Authority(Sender, frozen=True, kw_only=True):
    offices: dict[str, Sender] = {}  # noqa: RUF012

    def sender(self, office: str | None) -> Sender:
        """Return an office's details. Each one that the office lacks is the authority's."""
        key = office_key(office or "")
        own = next((it for name, it in self.offices.items() if office_key(name) == key), Sender())
        details = msgspec.structs.asdict(own)
        return Sender(**{name: value or getattr(self, name) for name, value in details.items()})

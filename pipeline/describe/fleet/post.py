"""The post: the letters that are still to be sent, in one bundle for each office.

Nothing here names an owner, so the report may show all of it.
"""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from hawse.pipeline.describe.fleet.offices import file_stems, offices
from hawse.pipeline.describe.results import Results
from hawse.pipeline.describe.vessel.letter import letter_details, reason_to_hold
from hawse.pipeline.setup.authority import Authority

POST_FOLDER = "post"


class Letter(NamedTuple):
    """A letter in the post. `vessel` is the vessel's row number in the fleet."""

    vessel: int
    vessel_id: str
    eni: str | None
    reference: str
    dated: date
    reply_by: date


class Bundle(NamedTuple):
    """The letters in one PDF. `office` is empty for the vessels that have no office."""

    office: str
    file: str
    letters: list[Letter]


def post(results: Results, authority: Authority) -> list[Bundle]:
    """Return the bundles, in the order of the offices. An office without letters has none."""
    names = offices(results.vessels)
    by_office: dict[str, list[Letter]] = {name: [] for name in (*names.cat.categories, "")}
    office_of = names.astype("str").fillna("").tolist()
    for letter in _letters_to_send(results, authority):
        by_office[office_of[letter.vessel]].append(letter)
    stems = file_stems(by_office)
    return [
        Bundle(office, f"{POST_FOLDER}/{stems[office]}.pdf", letters)
        for office, letters in by_office.items()
        if letters
    ]


def count_held_letters(results: Results) -> int:
    """Return how many unsent letters are kept out of the post."""
    dossiers = results.dossiers(_vessels_to_write_to(results))
    return sum(reason_to_hold(dossier) is not None for dossier in dossiers)


def _vessels_to_write_to(results: Results) -> list[int]:
    return [int(place) for place in np.flatnonzero(results.vessels["case"] == "to_write")]


def _letters_to_send(results: Results, authority: Authority) -> Iterator[Letter]:
    places = _vessels_to_write_to(results)
    for place, dossier in zip(places, results.dossiers(places), strict=True):
        if reason_to_hold(dossier) is None:
            vessel, details = dossier.vessel, letter_details(dossier, authority)
            yield Letter(place, vessel["vessel_id"], vessel["eni"], **details._asdict())

"""Whether a letter can reach a vessel's owner, and whether it names the right sender."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.setup.authority import Authority, office_key
from hawse.validators.fields import PERSONAL
from hawse.validators.vocabulary import fold, words

# A part of an address that stands on one line. A leading number stays with its street: "12, rue X".
_PART = re.compile(r"\s*((?:\d+,)?[^,;]+)")
_POSTCODE = re.compile(r"\d{4}")


class Addressee(NamedTuple):
    """An owner's name, and the lines of the address. Either is empty if it is not on record."""

    name: str
    address: list[str]


def addressee(owner: object, address: object) -> Addressee:
    """Return whom a letter goes to, given the cells `owner` and `owner_address`.

    Item 4 of the certificate has both in one entry: "A. Skipper, Quay 1, Port". So without an
    address of its own, what follows the name counts as one, if it has a postcode or else a house
    number and a further line. "Skipper, Sons & Co." has neither, and is only a name.
    """
    name = owner if isinstance(owner, str) else ""
    if _is_address(address):
        return Addressee(name, str(address).splitlines())
    parts = name.splitlines() if "\n" in name.strip() else _PART.findall(name)
    first, *lines = [part.strip() for part in parts if part.strip()] or [""]
    rest = " ".join(lines)
    is_numbered = _POSTCODE.search(rest) or (len(lines) > 1 and any(map(str.isdigit, rest)))
    return Addressee(first, lines) if is_numbered and _is_address(rest) else Addressee(name, [])


def _is_address(text: object) -> bool:
    """Return whether a cell gives an address, and not a stand-in such as "?" or "unknown"."""
    folded = fold(text) if isinstance(text, str) else ""
    is_stand_in = folded in words("unknown") or folded in words("not_applicable")
    return any(map(str.isalpha, folded)) and not is_stand_in


def log_missing_addresses(vessels: Facts, status: "pd.Series[str]", log: FindingLog) -> None:
    """Log each vessel that must upgrade and has no address, if the register names owners at all."""
    if not any(vessels.given(name).any() for name in PERSONAL):
        return
    failing = np.flatnonzero(status == "upgrade")
    cells = zip(*(vessels.texts(name)[failing] for name in ("owner", "owner_address")), strict=True)
    missing = [not addressee(owner, address).address for owner, address in cells]
    log.add("owner_address_missing", missing, vessel=failing, cell=vessels.rows[failing])


def log_unused_offices(vessels: Facts, authority: Authority, log: FindingLog) -> None:
    """Log each office of the settings that no vessel has, since its name may be mistyped."""
    in_use = {office_key(name) for name in set(vessels.texts("office")[vessels.given("office")])}
    for name in authority.offices:
        if office_key(name) not in in_use:
            log.add("setting_unused", typed=f'[authority.offices."{name}"]')

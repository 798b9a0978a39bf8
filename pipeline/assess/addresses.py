"""Whether a letter can reach a vessel's owner."""

import numpy as np
import pandas as pd

from hawse.pipeline.facts.facts import Facts
from hawse.pipeline.model.finding_log import FindingLog
from hawse.validators.fields import PERSONAL
from hawse.validators.vocabulary import fold, words


def is_address(text: object) -> bool:
    """Return whether a cell gives an address, and not a stand-in such as "?" or "unknown"."""
    folded = fold(text) if isinstance(text, str) else ""
    is_stand_in = folded in words("unknown") or folded in words("not_applicable")
    return any(map(str.isalpha, folded)) and not is_stand_in


def log_missing_addresses(vessels: Facts, status: "pd.Series[str]", log: FindingLog) -> None:
    """Log each vessel that must upgrade and has no address, if the register names owners at all."""
    if not any(vessels.given(name).any() for name in PERSONAL):
        return
    failing = np.flatnonzero(status == "upgrade")
    missing = [not is_address(text) for text in vessels.texts("owner_address")[failing]]
    log.add("owner_address_missing", missing, vessel=failing, cell=vessels.rows[failing])

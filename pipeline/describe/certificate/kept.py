"""Explains where page 6 has another figure than the calculation or the remedy."""

from collections.abc import Iterator
from math import isnan, nan

from hawse.pipeline.describe.vessel.dossier import Dossier, figure
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.workings import Row

# For each field of `ends` that may differ: its style, and its column in `vessels` and in `cures`.
_FIELDS = {
    "mass": ("kg", "required_{end}_kg", "entry_kg"),
    "chain_m": ("m", "required_{end}_chain_m", "entry_chain_m"),
    "chain_kn": ("kn", "required_{end}_chain_kn", "entry_chain_kn"),
}


def why_different(
    dossier: Dossier, say: Wording, position: str, entered: dict[str, float], remedy: Row | None
) -> Iterator[str]:
    """Yield a sentence for each figure of one end that a reader would take for a mistake.

    `entered` has the figures on the page, and `remedy` is the row of `cures` that they are for.
    """
    end = dossier.ends[position]
    for name, (style, of_vessel, of_remedy) in _FIELDS.items():
        calculated = dossier.vessel[of_vessel.format(end=position)]
        right = remedy.get(of_remedy, nan) if remedy else calculated
        on_page = entered[name]
        if on_page > 0 and not isnan(right) and on_page != right:
            reason = _reason_for_keeping(end, name, on_page, right)
            figures = {"kept": say.format(on_page, style), "calculated": say.format(right, style)}
            yield say(f"kept.{reason}", position=position, **figures)
    on_board = remedy["chain_kn"] if remedy else end["chain_kn"]
    if on_board > entered["chain_kn"] > 0:
        yield say("kept.heavier_anchor", position=position, strength=on_board)


def _reason_for_keeping(end: Row, name: str, on_page: float, right: float) -> str:
    """Return the key of the reason why the certificate's present entry stays."""
    if not isnan(figure(end, "lower", name)):
        return "assumption"
    if on_page == right - 1:
        return "rounded_down"
    if name == "chain_kn" and on_page > right and end["entry_count"] == 2:
        return "unequal_pair"
    return "open_facts"

"""Makes the short code that ties a signature to the entries that were signed.

The code is made from figures and not from sentences, so it is the same in every language.
Authorities store these codes: a change to what goes into them voids the signatures on record.
"""

import hashlib
from collections.abc import Iterator, Mapping
from itertools import chain, combinations

import pandas as pd

from hawse.pipeline.model.results import Assessment
from hawse.validators.vocabulary import ENDS

# A code has no digit, so Excel never takes it for a number or a date. It has no vowel, so it never
# spells a word.
_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"
_LENGTH = 8

_GEAR = ["count", "mass", "chain_m", "chain_kn", "weaker_chain_kn"]
_FORMATION = [
    "formation", "sketch_number", "length_m", "breadth_m", "draft_down", "draft_up",
    "draft_load_down", "draft_load_up",
]  # fmt: skip
_COUPLING = [
    "coupling_type", "draft_per_side", "wire_count", "wire_length_m", "force_kn",
    "required_wire_kn", "draft_windings",
]  # fmt: skip

Tables = Mapping[str, pd.DataFrame]
# A name for some entries, and a table with the column `vessel` and those entries.
_Entries = Iterator[tuple[str, pd.DataFrame]]


def pages_codes(assessment: Assessment, pages: pd.DataFrame) -> "pd.Series[str]":
    """Returns a code such as `KQFM-XDRT` for each vessel in the index of `pages`.

    `pages` says which pages are to be signed, and has the entries of item 52 that are `kept`.
    """
    if pages.empty:
        return pd.Series(index=pages.index, dtype="str")
    tables, vessels = assessment.workings, assessment.vessels.rename_axis("vessel").reset_index()
    kept = pages["kept"].dropna().rename_axis("vessel").reset_index()
    by_page = (
        (pages.index, [("head", vessels[["vessel", "vessel_id", "certificate_number"]])]),
        (pages.index[pages["page_4"]], _item_15(tables)),
        (pages.index[pages["page_6"]], _items_37_38(tables)),
        (pages.index[pages["other_items"]], _other_items(tables)),
        (pages.index[pages["page_13"]], chain([("kept", kept)], _item_52(tables))),
    )
    lines = pd.concat(
        _lines(name, table[table["vessel"].isin(signing)])
        for signing, entries in by_page
        if len(signing)
        for name, table in entries
    )
    texts = lines.sort_values().groupby(level=0).sum()
    return texts.map(_code).astype("str")


def codes_with_entered_pages(assessment: Assessment, pages: pd.DataFrame) -> "pd.Series[str]":
    """Returns the codes that `pages` had while further pages were still to be signed with them.

    A signature under pages 6 and 13 must go on counting for page 6 once the register shows page 13.
    """
    names = ("page_4", "page_6", "page_13")
    further = (each for size in (1, 2, 3) for each in combinations(names, size))
    return pd.concat(
        pages_codes(assessment, pages.assign(**dict.fromkeys(each, True))) for each in further
    )


def _lines(name: str, table: pd.DataFrame) -> "pd.Series[str]":
    """Returns a line of text for each distinct row, indexed by its vessel."""
    rows = table.drop_duplicates().set_index("vessel").round(2)
    lines = pd.Series(name, rows.index, dtype="str")
    for column in rows:
        lines += "|" + rows[column].astype("str").fillna("")
    return lines + "\n"


def _code(entries: str) -> str:
    """Hashes the text of the entries into two groups of four consonants."""
    digest = hashlib.sha256(entries.encode()).digest()
    letters = "".join(_LETTERS[byte % len(_LETTERS)] for byte in digest[:_LENGTH])
    return f"{letters[: _LENGTH // 2]}-{letters[_LENGTH // 2 :]}"


def _item_15(tables: Tables) -> _Entries:
    couplings = tables["couplings"]
    yield "item_15", tables["hulls"][["vessel", "item_15"]]
    yield "formation", tables["formations"][["vessel", *_FORMATION, "cert_remarks"]]
    yield "coupling", couplings.loc[couplings["in_item_15"], ["vessel", *_COUPLING]]


def _items_37_38(tables: Tables) -> _Entries:
    yield "gear", tables["ends"][["vessel", "position", *(f"draft_{name}" for name in _GEAR)]]


def _other_items(tables: Tables) -> _Entries:
    amendments = tables["amendments"]
    others = ~amendments["item"].isin(["15", "37", "38"]) & amendments["held_back"].isna()
    yield "item", amendments.loc[others, ["vessel", "field", "after"]]


def _item_52(tables: Tables) -> _Entries:
    """Yields the facts that the new entries of item 52 are worded from."""
    hulls, ends, findings = tables["hulls"], tables["ends"], tables["findings"]
    reductions = ["bow_rule", "short_share_high", "zone_share_high"]
    yield "craft", hulls[["vessel", *reductions]]
    yield "stretches", tables["inputs"].reindex(columns=["vessel", "stretches"]).dropna()
    notes = ["draft_limit", "draft_withdrawn", "upstream_only", "convoy_waived", "evasion_failed"]
    formations = tables["formations"]
    yield "note", formations.loc[formations[notes].any(axis=1), ["vessel", "formation", *notes]]
    yield "end", ends[["vessel", "position", "needed", "single_share_high", "cable"]]
    for slot in ("first", "second"):
        anchor = [f"{slot}_{name}" for name in ("kg", "type", "reduction")]
        yield "special", ends.loc[ends[f"{slot}_reduction"] > 0, ["vessel", "position", *anchor]]
    yield "decision", tables["decisions"][["vessel", "decision", "until", "reference", "reason"]]
    covered = findings["decided_until"].notna() & findings["part"].isin(ENDS)
    yield "covered", findings.loc[covered, ["vessel", "part"]]

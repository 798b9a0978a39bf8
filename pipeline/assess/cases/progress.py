"""Decides which pages each vessel needs signed, and how far its case has come.

This is the last step of an assessment. It needs to know whether item 52 changes, which takes a
comparison of sentences, so `recheck` calls it once `describe` has made that comparison.
"""

from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from hawse.pipeline.assess.cases.events import DATE, case_dates, events_that_count
from hawse.pipeline.assess.cases.pages_code import codes_with_entered_pages, pages_codes
from hawse.pipeline.assess.findings import findings_table, sorted_findings
from hawse.pipeline.model.finding_log import FindingLog
from hawse.pipeline.model.results import Assessment, as_dtype
from hawse.pipeline.setup.authority import Authority
from hawse.validators.schemas import columns_of
from hawse.validators.vocabulary import ENDS

A = TypeVar("A", bound=Assessment)

PAGES = ["page_4", "page_6", "other_items", "page_13"]
_GEAR_ITEMS = ["15", "37", "38"]
_PASSING = ["amend", "compliant"]
# The stages of a case at which the gear does not pass, so that there is nothing to sign.
_BEFORE_PAGES = ["to_survey", "to_write", "waiting", "overdue"]
# What page 13 can wait for: its own blanks, and the open questions on which its reductions depend.
_ON_PAGE_13 = [
    "certificate_number", "cert_item_52", "stretches", "formation", "pushes", "below_emmerich",
]  # fmt: skip


def may_get_pages(assessment: Assessment) -> "pd.Series[bool]":
    """Marks the vessels that can get pages to sign: their gear passes, or a decision covers it."""
    vessels = assessment.vessels
    return vessels["status"].isin(_PASSING) | vessels["decided_until"].notna()


def with_cases(assessment: A, item_52: pd.DataFrame, authority: Authority) -> A:
    """Adds the workings `cases`, and the column `case` of the vessels.

    `item_52` has a row for each vessel whose item 52 may change: whether it `changes`, and the
    present entries that are `kept`.

    Four other workings change as well: `events` marks the events that count, `findings` gains the
    void signatures, `blanks` marks those that hold up a signature, and `amendments` releases the
    entries on pages that are complete.
    """
    vessels, tables = assessment.vessels, assessment.workings
    pages = _pages_to_sign(assessment, item_52)
    blanks = _blanks(assessment, pages)
    complete = pages.any(axis=1) & ~vessels.index.isin(blanks["vessel"][blanks["awaited"]])
    to_sign = pages.assign(kept=item_52["kept"])[complete]
    code = pages_codes(assessment, to_sign)
    cases = pages.assign(pages_code=code.reindex(vessels.index))

    surveyed_on = as_dtype(tables["hulls"]["last_survey"], DATE)
    counts = events_that_count(
        tables["events"], _codes_that_count(assessment, to_sign, code), surveyed_on
    )
    cases = cases.join(case_dates(tables["events"][counts], vessels["office"], authority))
    cases["case"] = _case(assessment, cases)
    changed = {
        "cases": cases.rename_axis("vessel").reset_index(),
        "events": tables["events"].assign(counts=counts),
        "findings": _with_void_signatures(assessment, cases),
        "blanks": blanks,
        "amendments": _amendments_as_printed(tables["amendments"], complete),
    }
    vessels = vessels.copy(deep=False)
    vessels.insert(columns_of("vessels").index("case"), "case", cases["case"])
    return replace(assessment, vessels=vessels, workings=tables | changed)


def _codes_that_count(
    assessment: Assessment, to_sign: pd.DataFrame, code: "pd.Series[str]"
) -> "pd.Series[str]":
    """Returns today's codes, and the earlier ones of vessels whose signature has another code."""
    coded = assessment.workings["events"].dropna(subset="pages")
    other = to_sign[to_sign.index.isin(coded["vessel"][~coded["pages"].isin(code)])]
    return pd.concat([code, codes_with_entered_pages(assessment, other)]) if len(other) else code


def _inputs(assessment: Assessment, name: str) -> "pd.Series[str]":
    """Returns each vessel's input field `name`, which is empty if no source has the column."""
    return assessment.workings["inputs"].reindex(columns=[name])[name]


def _pages_to_sign(assessment: Assessment, item_52: pd.DataFrame) -> pd.DataFrame:
    """Marks for each vessel the pages that must be replaced.

    An entry that is not on record may well be right on the paper on board. It counts as a change
    only after a survey, or where other pages are replaced anyway.

    The columns are `page_4` (item 15), `page_6` (items 37 and 38), `other_items` (items 35, 39 and
    40) and `page_13` (item 52).
    """
    vessels, hulls = assessment.vessels, assessment.workings["hulls"]
    passes, decided = vessels["status"].isin(_PASSING), vessels["decided_until"].notna()
    other_items = passes & _other_items_change(assessment)
    page_13 = item_52["changes"].reindex(vessels.index, fill_value=False)
    differs = hulls["amended"] | other_items | (vessels["status"] == "amend")
    differs |= page_13 & _inputs(assessment, "cert_item_52").notna()
    replaced = passes & (differs | hulls["surveyed_since_issue"])
    return pd.DataFrame(
        {
            "page_4": replaced & hulls["draft_page_4"] & (hulls["item_15"] != "left_alone"),
            "page_6": replaced & hulls["draft_page_6"],
            "other_items": other_items,
            "page_13": (replaced | decided) & page_13,
        }
    )


def _other_items_change(assessment: Assessment) -> "pd.Series[bool]":
    """Marks the vessels whose item 35, 39 or 40 changes.

    One entry that is held back holds back its whole item. An entry that only waits for an open
    question, such as whether the vessel pushes, will change once that is settled.
    """
    hulls, amendments = assessment.workings["hulls"], assessment.workings["amendments"]
    others = amendments[~amendments["item"].isin(_GEAR_ITEMS)]
    waits = others["vessel"].isin(hulls["vessel"][hulls["unsettled"].notna()])
    held_back = others["held_back"].notna() & ~(waits & (others["held_back"] == "assumption"))
    item_stays = held_back.groupby([others["vessel"], others["item"]]).transform("any")
    return hulls["vessel"].isin(others["vessel"][~item_stays.astype(bool)])


def _blanks(assessment: Assessment, pages: pd.DataFrame) -> pd.DataFrame:
    """Returns the blanks of the drafts, and marks as `awaited` those that hold up a signature."""
    vessels, tables = assessment.vessels, assessment.workings
    more = _further_blanks(assessment, pages).rename("field").rename_axis("vessel").reset_index()
    rows = tables["inputs"]["row@"].to_numpy()[more["vessel"].to_numpy()]
    more = more.assign(variant="draft", table="vessels", row=rows)
    texts = list(tables["blanks"].select_dtypes("category"))
    blanks = (
        pd.concat([tables["blanks"], more])
        .drop(columns="awaited")
        .astype(dict.fromkeys(texts, "str"))
    )
    blanks = blanks.drop_duplicates().sort_values("vessel", kind="stable", ignore_index=True)

    vessel, status = blanks["vessel"].to_numpy(), vessels["status"]
    must_change = (pages.any(axis=1) | (status == "amend")).to_numpy()[vessel]
    on_a_page = blanks["field"].isin(_ON_PAGE_13) | status.isin(_PASSING).to_numpy()[vessel]
    awaited = (blanks["variant"] == "draft") & on_a_page & must_change
    return blanks.astype(dict.fromkeys(texts, "category")).assign(awaited=awaited)


def _further_blanks(assessment: Assessment, pages: pd.DataFrame) -> "pd.Series[str]":
    """Returns the fields that a case waits for beside the blanks of its draft, by vessel.

    Every page is headed by the certificate's number. And no entry is lowered on an assumption: if
    only such entries are wrong, the case waits until the assumptions on the craft are settled.
    """
    vessels = assessment.vessels
    unnumbered = vessels.index[pages.any(axis=1) & vessels["certificate_number"].isna()]
    only_too_high = (vessels["status"] == "amend") & ~pages["page_4"] & ~pages["page_6"]
    assumed = vessels.loc[only_too_high, "assumed"].dropna().str.split(", ").explode().astype("str")
    of_the_craft = assumed[~assumed.str.startswith(ENDS)]
    return pd.concat([pd.Series("certificate_number", unnumbered, dtype="str"), of_the_craft])


def _amendments_as_printed(amendments: pd.DataFrame, complete: "pd.Series[bool]") -> pd.DataFrame:
    """Releases the amendments of items 15, 37 and 38 where the pages to sign are `complete`.

    Such pages are migrated as they are printed. Where they keep a higher entry, because nothing
    is lowered on an assumption, that entry does not change and so is no amendment.
    """
    assumed = amendments["item"].isin(_GEAR_ITEMS) & (amendments["held_back"] == "assumption")
    printed = assumed & complete.to_numpy()[amendments["vessel"].to_numpy()]
    released = amendments.assign(held_back=amendments["held_back"].mask(printed))
    return released[~(printed & amendments["stays"].fillna(False))].reset_index(drop=True)


def _with_void_signatures(assessment: Assessment, cases: pd.DataFrame) -> pd.DataFrame:
    """Returns the findings, with one more where a vessel's last signature does not count.

    Whoever recorded it would otherwise not learn of a mistyped code, of entries that have changed
    since, or of gear that does not pass. A signature is only history if it is older than the
    present certificate, or if the register already shows all that had to be signed.
    """
    events, findings = assessment.workings["events"], assessment.workings["findings"]
    last = events[events["event"] == "signed"].drop_duplicates("vessel", keep="last")
    vessel, log = last["vessel"].to_numpy(), FindingLog()
    unsigned = cases["case"].isin(["to_sign", "to_complete"]).to_numpy()[vessel]
    no_pages = cases["case"].isin(_BEFORE_PAGES).to_numpy()[vessel]
    issued = assessment.vessels["certificate_issued"].to_numpy()[vessel]
    recent = ~(last["event_on"].to_numpy() < issued)
    void = {"signature_void": unsigned & recent, "signature_without_pages": no_pages & recent}
    if not any(marked.any() for marked in void.values()):
        return findings
    day = last["event_on"].dt.strftime("%Y-%m-%d").to_numpy()
    for code, marked in void.items():
        log.add(code, marked, vessel=vessel, cell=last["cell"].to_numpy(), other=day)
    logged = log.frame("category").assign(decided_until=np.nan)
    edition, editions = assessment.vessels["edition"], assessment.rulebook.editions
    both = pd.concat([findings, findings_table(logged, assessment.sheets, edition, editions)])
    texts = list(findings.select_dtypes("category"))
    both = both.astype(dict.fromkeys(texts, "str")).astype(dict.fromkeys(texts, "category"))
    return sorted_findings(both)


def _case(assessment: Assessment, cases: pd.DataFrame) -> "pd.Series[str]":
    """Returns how far each vessel's case has come: the first stage below that fits, or `none`."""
    status, decided = assessment.vessels["status"], assessment.vessels["decided_until"].notna()
    signs, signed = cases[PAGES].any(axis=1), cases["signed_on"].notna()
    late = (cases["reply_by"] < pd.Timestamp(assessment.as_of)) & cases["replied_on"].isna()
    conditions = {
        "decided": decided & (signed | ~signs),
        "signed": signed,
        "to_sign": cases["pages_code"].notna(),
        "to_complete": signs | (status == "amend"),
        "to_survey": status == "unknown",
        "to_write": (status == "upgrade") & cases["letter_on"].isna(),
        "overdue": (status == "upgrade") & late,
        "waiting": status == "upgrade",
    }
    case = np.select(list(conditions.values()), list(conditions), "none")
    return pd.Series(case, status.index, dtype="str")

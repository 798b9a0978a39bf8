"""Finds the keys that a table shares with a table of vessels, such as a registration number."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from hawse.pipeline.read.layout.companions import Companion
from hawse.pipeline.read.layout.headers.matching import meanings
from hawse.pipeline.read.layout.headers.rows import key
from hawse.pipeline.read.layout.join_words import has_stem, join_words
from hawse.pipeline.read.layout.layout import Heading, Layout, by_place
from hawse.validators.vocabulary import fold

if TYPE_CHECKING:
    from hawse.pipeline.read import Sheet

_CERTIFICATE_KEY = "certificate key"
_DATE_OR_DECIMAL = r"\d{4}-\d\d-\d\d.*|\d\d?[-./]\d\d?[-./]\d{2,4}|\d+[.,]\d*[1-9]"
# A few duplicates or odd values are mistakes in a key. With more, the column is something else.
_LEAST_SHARE = 0.5
# A value that more rows have is a stand-in such as "none", and would pair all with all.
_MOST_PARENTS = 200


def _key_values(sheet: "Sheet", heading: Heading) -> "pd.Series[str]":
    """Return a column's filled cells by row address, normalised: 017 is 17, and V-17 is v-17."""
    rows = np.arange(sheet.layout.header_rows[-1] + 1, sheet.grid.height)
    column = sheet.grid.columns[heading.column].take(rows)
    keys = pc.replace_substring_regex(pc.utf8_lower(column.texts), r"^0*(\d+)([.,]0+)?$", r"\1")
    usable = column.spread(pc.match_substring_regex(keys, r"[\pL1-9]"), bool)
    addresses = sheet.layout.cell(sheet.index, rows + 1)
    return pd.Series(column.spread(keys, object), addresses, dtype="str")[usable]


def parent_rows(sheets: Sequence["Sheet"]) -> pd.DataFrame:
    """Return the address of each `row` with a shared key, and of each `parent` with that key.

    A row may have several parents: a registration number stands in each of a vessel's certificates.
    Of a row's keys, the one with the fewest parents is the most exact, and the others are dropped.
    """
    found = [pd.DataFrame({"row": [], "parent": [], "parents": []}, dtype=np.int64)]
    for sheet, heading, parent, target in _shared_keys(sheets):
        used = _key_values(sheet, heading).rename_axis("row").reset_index(name="value")
        listed = _key_values(parent, target).rename_axis("parent").reset_index(name="value")
        listed["parents"] = listed.groupby("value")["parent"].transform("size")
        found.append(used.merge(listed[listed["parents"] <= _MOST_PARENTS]).drop(columns="value"))
    links = pd.concat(found, ignore_index=True)
    most_exact = links["parents"] == links.groupby("row")["parents"].transform("min")
    return links.loc[most_exact, ["row", "parent"]].drop_duplicates()


def _shared_keys(sheets: Sequence["Sheet"]) -> Iterator[tuple["Sheet", Heading, "Sheet", Heading]]:
    """Yield each sheet and column that refers to vessels, with the vessels' sheet and column."""
    for sheet in sheets:
        for heading in sheet.layout.headings:
            links = heading.companion.serves if heading.companion else ()
            for parent in (it for it in sheets if links and it.layout.kind.name == "vessels"):
                for target in parent.layout.headings:
                    if _link_name(parent, target) in links:
                        yield sheet, heading, parent, target


def with_shared_keys(sheets: Sequence["Sheet"]) -> list["Sheet"]:
    """Return the sheets with both columns of each shared key marked as a key."""
    marks: dict[tuple[int, int], list[str]] = defaultdict(list)
    own_tables = [it for it in sheets if not it.layout.outer and it.written_on is None]
    for parent in (it for it in own_tables if it.layout.kind.name == "vessels"):
        targets = [(name, h) for h in parent.layout.headings for name in _target_names(parent, h)]
        for sheet in (it for it in own_tables if _may_refer_to(it, parent)):
            for heading in sheet.layout.headings:
                name = _key_name(sheet, heading)
                target = next((h for called, h in targets if called == name), None)
                if target and _is_key(sheet, heading, parent, target):
                    marks[sheet.index, heading.column].append(_link_name(parent, target))
                    marks[parent.index, target.column].append(target.text)
    layouts: dict[Layout, Layout] = {}
    for sheet in sheets:
        old = sheet.layout
        outer = old.outer and replace(old.outer, layout=layouts[old.outer.layout])
        headings = [_marked(h, marks.get((sheet.index, h.column))) for h in old.headings]
        layouts[old] = replace(old, headings=headings, outer=outer)
    return [replace(sheet, layout=layouts[sheet.layout]) for sheet in sheets]


def _link_name(parent: "Sheet", target: Heading) -> str:
    place = f"{parent.file}, {parent.grid.name}" if parent.grid.name else parent.file
    return f"{target.text} ({place})"


def _marked(heading: Heading, serves: list[str] | None) -> Heading:
    if not serves:
        return heading
    earlier = heading.companion.serves if heading.companion else ()
    return replace(heading, companion=Companion("key", tuple(dict.fromkeys((*earlier, *serves)))))


def _may_refer_to(sheet: "Sheet", parent: "Sheet") -> bool:
    """Return whether a sheet may refer to the vessels in `parent`.

    Another table of vessels may do so only if it identifies its vessels less well.
    """

    def rank(each: "Sheet") -> int:
        return 2 if "eni" in each.layout.used else int("name" in each.layout.used)

    return sheet.layout.kind.name != "vessels" or rank(sheet) < rank(parent)


def _key_name(sheet: "Sheet", heading: Heading) -> str | None:
    """Return the name under which tables may share this column, or None if it cannot be a key."""
    word = fold(heading.text)
    if word in join_words("certificate_keys"):
        return _CERTIFICATE_KEY
    found = [heading.meaning] if heading.meaning else meanings(heading.text)
    if found:
        return next((each.field for each in found if each.field.endswith("_number")), None)
    ignored = {key(heading.text), key(by_place(heading.column))} & {
        key(header) for header in sheet.options.columns
    }
    if ignored or word in join_words("row_counters") or has_stem(heading.text, "owner_stems"):
        return None
    return word or None


def _target_names(parent: "Sheet", heading: Heading) -> list[str]:
    """Return the key names by which other tables may refer to this column.

    In a table of certificates, a bare "ID" is what other tables call "Certificate ID".
    """
    of_certificates = any(name.startswith("certificate_") for name in parent.layout.used)
    if of_certificates and fold(heading.text) in join_words("bare_keys"):
        return [_CERTIFICATE_KEY]
    return [name] if (name := _key_name(parent, heading)) else []


def _is_key(sheet: "Sheet", heading: Heading, parent: "Sheet", target: Heading) -> bool:
    """Return whether two columns share values, and most values belong to just one vessel."""
    listed, used = _key_values(parent, target), _key_values(sheet, heading)
    if used.empty or listed.empty:
        return False
    is_unknown = _key_name(sheet, heading) == fold(heading.text)
    if is_unknown and not _looks_like_key(used):
        return False
    # Beside an ENI, only a certificate's key adds anything: it says which certificate is meant.
    if (
        "eni" in sheet.layout.used
        and is_unknown
        and _key_values(sheet, sheet.layout.used["eni"]).size >= used.size
    ):
        return False
    naming = parent.layout.used.get("eni") or parent.layout.used.get("name")
    vessels = _key_values(parent, naming).reindex(listed.index) if naming else listed
    is_unambiguous = vessels.groupby(listed).nunique() <= 1
    return bool(is_unambiguous.mean() > _LEAST_SHARE and used.isin(listed).any())


def _looks_like_key(values: "pd.Series[str]") -> bool:
    """Return whether most values have digits, and are not dates, measures or row numbers."""
    is_code = values.str.contains(r"\d") & ~values.str.fullmatch(_DATE_OR_DECIMAL)
    counts_rows = values.tolist() == [str(number + 1) for number in range(len(values))]
    return bool(is_code.mean() > _LEAST_SHARE) and not counts_rows

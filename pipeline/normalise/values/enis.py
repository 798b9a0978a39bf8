"""Parses the European vessel identification number (ENI): eight digits, with no check digit."""

import re
import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hawse.pipeline.normalise.values.parsed import (
    PLACEHOLDER,
    UNREADABLE,
    Outcome,
    Parsed,
    broken_cells,
    parse_distinct,
    without_value,
)
from hawse.pipeline.read.grid import Column, Value, as_text
from hawse.rules.bounds import Flags

# Seven digits have lost a leading zero; if they still have one, they have lost another digit.
# The first three digits are a country's, and none has 000.
_WHOLE = re.compile("(?:[1-9][0-9]{2}|0[1-9][0-9]|00[1-9])[0-9]{5}|[1-9][0-9]{6}")
_LABEL = re.compile(r"^(?:ENI|EU|Europa\w*)[\s.:#-]*(?:n[or]\w*|n°)?[\s.:#-]*", re.IGNORECASE)
_EXPONENT = re.compile(r"(\d)[.,](\d{6,7})E\+?0?([67])", re.IGNORECASE)
_TWO = re.compile(r"(?<!\d)\d{7,8}\D+\d{7,8}(?!\d)")
_THOUSANDS = re.compile(r"[.,'’](?=\d{3}(?!\d))")
_NO_DECIMALS = re.compile(r"(?<=\d{3})[.,]0{1,2}$")
_GAPS = re.compile(r"\s|(?<=\d{3})-(?=\d{3})")
_LETTER_O = re.compile("^[Oo]")
# What people type to get past a form that insists on an ENI.
_MADE_UP = {"09999999", "12345678", "01234567", *(digit * 8 for digit in "123456789")}


def look_like_enis(column: Column) -> Flags:
    """Return the rows that hold seven or eight digits and nothing else."""
    return column.spread(pc.match_substring_regex(column.texts, "^[0-9]{7,8}$"), bool)


def parse_enis(column: Column) -> Parsed:
    """Parse a column of ENIs. Well-formed ones are read all at once, and the rest one by one."""
    padded = pc.utf8_lpad(column.texts, 8, "0")
    whole = pc.match_substring_regex(column.texts, f"^(?:{_WHOLE.pattern})$")
    well_formed = column.spread(pc.and_not(whole, pc.is_in(padded, pa.array(_MADE_UP))), bool)
    well_formed &= ~broken_cells(column)
    rest, enis = column.blanked(well_formed), column.spread(padded, object)
    parsed = Parsed.of(rest, parse_distinct(rest, read_eni), object)
    parsed.values = np.where(well_formed, enis, parsed.values)
    shortened = well_formed & column.spread(pc.not_equal(padded, column.texts), bool)
    parsed.problems.append(("cell_repaired", shortened, enis))
    return parsed


def read_eni(cell: Value) -> Outcome | None:
    """Return the ENI in a cell, repaired where that is certain, or the reason why it has none."""
    typed = as_text(cell)
    text = _LABEL.sub("", unicodedata.normalize("NFKC", typed[:100]))
    if _TWO.search(text):
        return Outcome(code="eni_pair")
    # In scientific notation an ENI survives only if every digit does.
    if (packed := _EXPONENT.fullmatch(text)) and len(packed[2]) == int(packed[3]):
        text = packed[1] + packed[2]
    text = _THOUSANDS.sub("", _NO_DECIMALS.sub("", text))
    digits = _LETTER_O.sub("0", _GAPS.sub("", text))
    if _WHOLE.fullmatch(digits) and (eni := digits.zfill(8)) not in _MADE_UP:
        return Outcome(eni) if eni == typed else Outcome(eni, "cell_repaired", eni)
    if not digits.strip("0"):
        return PLACEHOLDER
    reason = without_value(typed)
    return Outcome(code="eni_invalid") if reason is UNREADABLE else reason

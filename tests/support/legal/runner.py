"""Runs a table of cases as a fleet, and says where the results differ from the table."""

import math
import re
from collections import defaultdict
from datetime import date
from functools import cache, cached_property

import pandas as pd

from hawse.pipeline.assess.trials.approval import evaluate_anchor_test
from hawse.pipeline.recheck import RunContext, assessed, fleet_in
from hawse.pipeline.setup.rulebook import load_rulebook
from hawse.pipeline.setup.settings import Settings, load_settings
from hawse.validators.findings import codes_with_effect
from support import DATA
from support.legal.registers import anchor_test, eni, normalised

FILES = DATA / "legal" / "files"
OPTIONS = {"edition": "auto", "as_of": "2026-06-01", "settings": ""}
UNKNOWN = "?"
# The column by which `table.key.column` picks its rows.
KEYS = {
    "findings": "code",
    "cures": "option",
    "ends": "position",
    "checks": "check",
    "items": "field",
}


def fleets(cases):
    """The cases that share their options make one fleet."""
    groups = defaultdict(list)
    for case in cases:
        groups[tuple(case.given.get(name, usual) for name, usual in OPTIONS.items())].append(case)
    return [Fleet(alike, *options) for options, alike in groups.items()]


class Fleet:
    """Its input is read at once. Facts are settled and judged only when a result is asked for."""

    def __init__(self, cases, edition, as_of, settings):
        self._cases, self._as_of = cases, date.fromisoformat(as_of)
        self._edition = str(FILES / edition) if edition.endswith(".toml") else edition
        self._settings = load_settings(FILES / settings) if settings else Settings()
        rows = defaultdict(list)
        for place, case in enumerate(cases):
            for kind, own in _rows_of(case.given).items():
                rows[kind] += [{"eni": eni(place), **row} for row in own]
        self._curves = rows.pop("test", [])
        self._register = normalised(rows, self._settings)
        self._records, self._approvals = {}, {}

    def __len__(self):
        return len(self._cases)

    @cached_property
    def results(self):
        rulebook = load_rulebook(self._edition)
        facts = fleet_in(self._register, self._settings)
        return assessed(facts, RunContext(self._settings, rulebook, self._as_of))

    def differences(self):
        for place, case in enumerate(self._cases):
            for name, expected in case.expected.items():
                found = self._answer(place, name, expected)
                if not _agrees(expected, found):
                    yield f"{case.name}: {name} is {found}, not {expected}"

    def _answer(self, place, name, expected):
        """A list of values, or for a set of findings the text that the table should have."""
        if name in ("faults", "find out", "broken", "notes"):
            return _said(name, self._of("findings", place), expected)
        *path, column = name.split(".")
        if path == ["test"]:
            return self._approval(place, column)
        rows = self._of(path[0] if path else "vessels", place)
        if len(path) == 2:
            rows = [row for row in rows if row[KEYS[path[0]]] == path[1]]
        return [row[column] for row in rows]

    def _of(self, name, place):
        if name not in self._records:
            table = self.results.vessels if name == "vessels" else self.results.workings[name]
            column, self._records[name] = cache(lambda key: table[key].tolist()), defaultdict(list)
            for at, vessel in enumerate(table.get("vessel", range(len(table)))):
                self._records[name][vessel].append(_Row(column, at))
        return self._records[name][place]

    def _approval(self, place, name):
        if place not in self._approvals:
            points = anchor_test([row for row in self._curves if row["eni"] == eni(place)])
            rule = self.results.rulebook.instructions.anchor_test
            self._approvals[place] = evaluate_anchor_test(points, rule)
        result = self._approvals[place]
        broken = dict.fromkeys([*result.missing, *(key for key, _ in result.problems)])
        if name == "broken":
            return ", ".join(broken) or "none"
        return [getattr(result if hasattr(result, name) else result.runs[0], name)]


class _Row:
    """Reads only the columns that a case asks for."""

    def __init__(self, column, at):
        self._column, self._at = column, at

    def __getitem__(self, name):
        return self._column(name)[self._at]


def _rows_of(given):
    """One case's rows, by kind of table. `a / b` makes two rows, and a single value is in both."""
    columns = defaultdict(dict, vessels={})
    for name, text in given.items():
        if name not in OPTIONS:
            kind, _, column = name.rpartition(".")
            columns[kind or "vessels"][column] = [_value(part) for part in text.split(" / ")]
    return {
        kind: [
            {name: values[row if len(values) > 1 else 0] for name, values in table.items()}
            for row in range(max(map(len, table.values()), default=1))
        ]
        for kind, table in columns.items()
    }


def _value(text):
    if text == UNKNOWN:
        return None
    return float(text) if re.fullmatch(r"\d+(\.\d+)?", text) else text


def _said(name, findings, expected):
    if name == "notes":
        codes = {finding["code"] for finding in findings}
        asked = [note.removeprefix("no ") for note in expected.split(", ")]
        return ", ".join(code if code in codes else f"no {code}" for code in asked)
    codes, word = {
        "faults": (codes_with_effect("upgrade"), lambda each: _fault(each, "<" in expected)),
        "find out": (codes_with_effect("unknown"), _gap),
        "broken": (("trial_invalid", "coupling_incomplete"), _condition),
    }[name]
    texts = {word(finding) for finding in findings if finding["code"] in codes}
    in_table_order = sorted(texts, key=lambda text: (expected.find(text), text))
    return ", ".join(in_table_order) or "none"


def _fault(finding, with_figures):
    figures = f" {finding['found']:g} < {finding['required']:g}"
    return finding["code"] + (figures if with_figures else "")


def _gap(finding):
    names_a_field = finding["code"].endswith(("check_undecided", "input_missing"))
    return finding["field"] if names_a_field else finding["code"]


def _condition(finding):
    return finding["field" if finding["other"] == "missing" else "other"]


def _agrees(expected, found):
    if isinstance(found, str):
        return found == expected
    parts = [] if expected == "–" else expected.split(" / ")
    return len(parts) == len(found) and all(map(_same, parts, found))


def _same(expected, found):
    if expected == UNKNOWN or pd.isna(found):
        return expected == UNKNOWN and pd.isna(found)
    if isinstance(found, bool):
        return expected == ("yes" if found else "no")
    if isinstance(found, pd.Timestamp):
        return expected == found.date().isoformat()
    if isinstance(found, str):
        return expected == found
    if re.fullmatch(r"\d{4}-\d\d-\d\d", expected):
        return (date.fromisoformat(expected) - date(1970, 1, 1)).days == found
    if expected.startswith("≈ "):
        return math.isclose(found, float(expected[2:]), rel_tol=0.01)
    if expected.endswith("…"):
        return round(found, len(expected[:-1].partition(".")[2])) == float(expected[:-1])
    return found == float(expected)

"""Every output of a seeded fleet of odd craft and damaged cells, in each edition and language."""

import re
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from math import sqrt

import pytest
from openpyxl import load_workbook

from hawse.pipeline.describe.certificate.draft import draft
from hawse.pipeline.describe.derivation import derivation
from hawse.pipeline.describe.vessel.explanation import explanation
from hawse.pipeline.model.results import no_changes
from hawse.pipeline.write.documents.render import as_html
from hawse.pipeline.write.report.page import write_report
from hawse.pipeline.write.workbooks.discrepancies import write_discrepancies
from hawse.pipeline.write.workbooks.summary import write_summary
from hawse.pipeline.write.workbooks.upgrades import write_upgrades
from support.legal import wild

SIZE = 150
UNFINISHED = re.compile(r"\b(nan|NaN|None|inf|<NA>)\b(?! are required| is required)|\{[a-z_]+[:}]")


def results_of(edition, language):
    rows = wild.damaged(wild.fleet(7, SIZE), 8, 0.06, ("", wild.UNREADABLE))
    return replace(wild.recheck(rows, edition), language=language)


@pytest.mark.parametrize(
    ("edition", "language"),
    [("auto", "en"), ("es-trin", "nl"), ("rosr-1976", "de"), ("unece-2005", "fr")],
)
def test_every_vessel_can_be_put_into_words(edition, language, tmp_path):
    results = results_of(edition, language)
    said = []
    for dossier in results.dossiers(range(SIZE)):
        said.append(explanation(dossier, results.wording))
        said.append(as_html(draft(dossier, results.wording)).decode().partition("<body")[2])
    write_report(results, None, "html", tmp_path / "report.html")
    write_discrepancies(results, no_changes(), tmp_path / "discrepancies.xlsx")
    write_summary(results, tmp_path / "summary.xlsx")
    write_upgrades(results, tmp_path / "upgrades.xlsx")
    for path in tmp_path.glob("*.xlsx"):
        for sheet in load_workbook(path, read_only=True):
            said += [cell for row in sheet.values for cell in row if isinstance(cell, str)]
    assert len(said) > 2 * SIZE
    assert [line for text in said for line in text.splitlines() if UNFINISHED.search(line)] == []


def half_up(value):
    return int(Decimal(f"{value:.6f}").quantize(Decimal(1), ROUND_HALF_UP))


N = r"(\d+(?:\.\d+)?)"
SUMS = {
    rf"= {N}·√\({N}/\({N}·{N}\)\) = {N}$": lambda c, length, n, b: c * sqrt(length / (n * b)),
    rf"P = k·B·T = {N}·{N}·{N} = {N} kg": lambda k, breadth, draught: k * breadth * draught,
    rf"P = C·B·T = {N}·{N}·{N}, rounded: {N} kg": lambda c, b, t: half_up(c * b * t),
    rf"= {N} % of {N} kg = {N} kg": lambda share, mass: share / 100 * mass,
    rf"= {N} %·{N}·{N} = {N} kg": lambda share, k, section: share / 100 * k * section,
    rf"anchors suffice for {N} kg/{N} = {N} m²": lambda mass, rate: mass / rate,
    rf"R = {N}·{N} = {N} kN": lambda rate, mass: rate * mass,
    rf"R = \({N} − \({N} − {N}\)/{N}\)·{N} = {N} kN": lambda a, p, b, c, q: (a - (p - b) / c) * q,
    rf" {N} k[gN], rounded half up: {N} k[gN]": half_up,
}


def test_a_reader_who_does_the_sums_shown_gets_the_figures_shown():
    results = results_of("auto", "en")
    lines = [
        " ".join(step.text.split())
        for dossier in results.dossiers(range(SIZE))
        for section in derivation(dossier, results.wording)
        for step in section.steps
    ]
    for pattern, by_hand in SUMS.items():
        found = [match for line in lines if (match := re.search(pattern, line))]
        assert found, pattern
        for match in found:
            *figures, shown = map(float, match.groups())
            assert by_hand(*figures) == pytest.approx(shown, rel=2e-4, abs=0.011), match.string

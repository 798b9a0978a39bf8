"""Checks the entries of items 35, 39 and 40, which show the least figure, not what is on board."""

from collections.abc import Iterator

import numpy as np

from hawse.pipeline.assess.items.check import Figure
from hawse.pipeline.assess.items.craft import Craft
from hawse.pipeline.assess.items.verdicts import CheckedFigure
from hawse.pipeline.model.groups import Groups
from hawse.pipeline.model.workings import Rows, rows_where
from hawse.rules.bounds import Flags, differs


def differing_entries(
    entered: CheckedFigure, measured: CheckedFigure | None, already_noted: Flags
) -> Rows:
    """Logs each entry that surely differs from the required figure, and returns its amendment.

    `entered` compares the certificate's entries with the figure. `measured` compares the
    measurements on board with it, and is None if there are none. `already_noted` marks the rows of
    `entered` that the caller has checked and logged, so that a failing one is not logged twice.

    A vessel that a transitional provision surely spares keeps its entry. One that may be spared, or
    whose figure is not known exactly, gets an amendment but no finding. The column `held_back` says
    why an amendment must not be migrated, such as a measurement that does not pass.
    """
    craft, figure, entry = entered.craft, entered.figure, entered.found
    required = figure.required
    # A spared vessel keeps the entry that it has.
    wrong = differs(entry.bounds, required).sure & ~entered.spared.sure
    about = {"vessel": entered.vessel, "cell": entry.cell, "provision": entered.provision}
    name = f"cert_{figure.field}"
    craft.part.log.add(
        "item_entry_differs",
        wrong & required.known & ~entered.spared.maybe & ~(entered.fails & already_noted),
        field=name,
        required=required.exact,
        found=entry.value,
        **about,
    )
    in_order = np.ones(len(craft), dtype=bool)
    if measured is not None:
        in_order = Groups(measured.vessel, len(craft)).all(measured.passes)
    reasons = {
        "item_not_met": ~in_order[entered.vessel],
        "record_unclear": ~entry.known | entered.spared.maybe,
        "figure_unknown": ~required.known,
        "assumption": np.any([np.zeros_like(wrong), *figure.assumes.values()], axis=0),
    }
    held_back = np.full(len(entered.vessel), None, dtype=object)
    for reason, holds in reversed(reasons.items()):
        held_back[holds] = reason
    changes = {"before": entry.value, "after": required.exact, "held_back": held_back}
    row = craft.facts.rows[entered.vessel]
    return rows_where(wrong, field=name, item=figure.item, row=row, **about, **changes)


def blanks(craft: Craft, figures: list[Figure], amended: Flags) -> Iterator[tuple[str, Rows]]:
    """Yields the entries on a replaced page that can be neither calculated nor carried over.

    `figures` are those that the certificate shows itself, and `amended` marks the vessels whose
    page is replaced.
    """
    about = {"vessel": craft.facts.vessel, "row": craft.facts.rows, "table": "vessels"}
    for figure in figures:
        entry = craft.certificate_entry(figure.field)
        blank = amended & ~figure.required.known & ~entry.known
        for variant in ("draft", "restricted"):
            yield "blanks", rows_where(blank, field=entry.name, variant=variant, **about)

"""The table that `hawse history` prints for one vessel, with a line for each run."""

from hawse.pipeline.describe.fleet.changes import causes_in_words
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.manifest import Manifest
from hawse.pipeline.model.workings import Row

_ALWAYS_SHOWN = ("required_bow_kg", "required_stern_kg")
# These columns are shown only if they have a value in some run.
_SHOWN_IF_FILLED = ("bow_shortfall_kg", "stern_shortfall_kg", "due_date", "decided_until", "case")
# Where one of these has no value, that does not mean "unknown". Runs of old formats have no `case`.
_BLANK_IF_EMPTY = ("decided_until", "case")


def history_rows(
    runs: list[tuple[Manifest, Row | None, list[str]]], say: Wording
) -> tuple[str, list[list[str]]]:
    """Return the vessel's latest name, and a table whose first row is the header.

    `runs` has each run's manifest, the vessel's row or None, and the causes of its changes.
    """
    present = [row for _, row, _ in runs if row]
    shown = [
        "status",
        *_ALWAYS_SHOWN,
        *(name for name in _SHOWN_IF_FILLED if any(row.get(name) for row in present)),
    ]

    def cells(row: Row | None) -> list[str]:
        if row is None:
            return [say("summary.no_history"), *[""] * (len(shown) - 1)]
        return [
            "" if name in _BLANK_IF_EMPTY and not row.get(name) else say.value(name, row[name])
            for name in shown
        ]

    header = [say("label.run"), say("label.as_of"), *map(say.label, shown), say.label("cause")]
    rows = [
        [run.run_id, say.format(run.as_of, "date"), *cells(row), causes_in_words(causes, say)]
        for run, row, causes in runs
    ]
    title = f"{say.format(present[-1]['name'], 'quote')} ({present[-1]['vessel_id']})"
    return title.strip(), [header, *rows]

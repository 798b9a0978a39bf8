"""One vessel over the runs, a line for each."""

from hawse.pipeline.describe.fleet.changes import causes_in_words
from hawse.pipeline.describe.wording.sentences import Wording
from hawse.pipeline.model.manifest import Manifest
from hawse.pipeline.model.workings import Row

_ALWAYS = ("required_bow_kg", "required_stern_kg")
# Shown if they say something in any run.
_IF_ANY = ("bow_shortfall_kg", "stern_shortfall_kg", "due_date", "decided_until")


def history_rows(
    runs: list[tuple[Manifest, Row | None, list[str]]], say: Wording
) -> tuple[str, list[list[str]]]:
    """The vessel's name as it last was, and a table with its header."""
    present = [row for _, row, _ in runs if row]
    shown = ["status", *_ALWAYS, *(n for n in _IF_ANY if any(row[n] for row in present))]

    def cells(row: Row | None) -> list[str]:
        if row is None:
            return [say("summary.no_history"), *[""] * (len(shown) - 1)]
        return [
            "" if name == "decided_until" and not row[name] else say.value(name, row[name])
            for name in shown
        ]

    header = [say("label.run"), say("label.as_of"), *map(say.label, shown), say.label("cause")]
    rows = [
        [run.run_id, say.format(run.as_of, "date"), *cells(row), causes_in_words(causes, say)]
        for run, row, causes in runs
    ]
    title = f"{say.format(present[-1]['name'], 'quote')} ({present[-1]['vessel_id']})"
    return title.strip(), [header, *rows]

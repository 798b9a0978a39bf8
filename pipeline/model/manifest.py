"""The content of a run's manifest.json, and the names of the other files that describe a run."""

from datetime import date, datetime
from typing import Any

import msgspec

FORMAT_VERSION = 3
MANIFEST, BASIS, PAGE_INDEX = "manifest.json", "workings/basis.json", "workings/drafts.json"
PROVISIONS = "workings/provisions.csv"


class StoredInput(msgspec.Struct, frozen=True):
    """An input file of a run. A `required` one was named itself, and not found in a folder."""

    name: str
    sha256: str
    size: int
    required: bool


class Problem(msgspec.Struct, frozen=True):
    """How often one kind of finding on the data occurs in one field."""

    code: str
    field: str | None
    count: int


class RunWarning(msgspec.Struct, frozen=True):
    """A warning, `survey_gone` or `file_edited`. `kept` is the run or folder that has the file."""

    code: str
    file: str
    kept: str


class Manifest(msgspec.Struct, frozen=True, kw_only=True):
    """A run's manifest. Unknown keys are ignored, so that a later version may add some."""

    format_version: int
    run_id: str
    created: datetime
    as_of: date
    version: str
    edition: str
    editions: list[str]
    verified: bool
    language: str
    drafts: str
    settings: dict[str, Any]
    rules_sha256: str
    # The last part of each path that the run was given, which tells a lost share from a typo.
    given: tuple[str, ...] = ()
    # The absolute path of each input file or folder. A migration checks that they are unchanged.
    input_paths: tuple[str, ...] = ()
    inputs: list[StoredInput]
    skipped: list[str]
    # The first as-of date on which the inputs were what they are now.
    inputs_since: date
    stale: bool
    previous_run: str | None
    rows: dict[str, int]
    statuses: dict[str, int]
    severities: dict[str, int]
    with_required_mass: int
    decided: int = 0
    left_out: int = 0
    # The number of vessels in each state of their case. Formats 1 and 2 have none.
    cases: dict[str, int] = {}
    # The number of letters that were written but kept out of the post.
    letters_held: int = 0
    problems: list[Problem]
    changes: dict[str, int] | None
    warnings: tuple[RunWarning, ...] = ()
    # The findings that the summary spells out, in the run's language.
    pressing: tuple[str, ...] = ()
    files: dict[str, str]

    @property
    def row_counts(self) -> dict[str, int]:
        """`rows`, with the count `past` that a run of format 1 or 2 does not have."""
        return self.rows | {"past": self.rows.get("past", 0)}

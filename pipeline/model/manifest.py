"""What a run says of itself in manifest.json, and the names of the files that describe it."""

from datetime import date, datetime
from typing import Any

import msgspec

FORMAT_VERSION = 2
MANIFEST, BASIS, DRAFT_INDEX = "manifest.json", "workings/basis.json", "workings/drafts.json"
PROVISIONS = "workings/provisions.csv"


class StoredInput(msgspec.Struct, frozen=True):
    name: str
    sha256: str
    size: int
    required: bool


class Problem(msgspec.Struct, frozen=True):
    code: str
    field: str | None
    count: int


class Manifest(msgspec.Struct, frozen=True, kw_only=True):
    """Keys that this version does not know are passed over, so a later one may add some."""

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
    problems: list[Problem]
    changes: dict[str, int] | None
    files: dict[str, str]

"""Names each piece that a newly added check or finding still lacks, when the checks are loaded."""

from collections.abc import Iterator, Sequence

from hawse import templates
from hawse.pipeline.assess.anchors.check import NEW_ANCHORS, NEW_CHAINS, Check
from hawse.rules.editions.model import Edition
from hawse.validators.fields import all_fields, table_kinds
from hawse.validators.findings import finding_kinds
from hawse.validators.vocabulary import LANGUAGES, CatalogueError


def require_complete(checks: Sequence[Check]) -> None:
    """Raises `CatalogueError` with a line for each catalogue entry or sentence that is missing."""
    missing = [f"check {it.key}: {piece}" for it in checks for piece in _missing_entries(it)]
    for language in LANGUAGES:
        texts = templates.wording(language)
        if keys := [key for key in _sentence_keys(checks) if key not in texts]:
            missing.append(f"templates/wording/{language}/findings.toml lacks {', '.join(keys)}")
    if missing:
        raise CatalogueError("\n  ".join(["These pieces are missing:", *missing]))


def _missing_entries(check: Check) -> Iterator[str]:
    """Describes each column, provision or finding that the check names and that does not exist."""
    columns = table_kinds()["anchors"].columns
    for name in check.inputs:
        if name not in columns:
            yield f'catalogue/gear.toml has no [{name}] with tables = ["anchors"]'
    if check.field not in check.inputs and check.field.format(end="bow") not in all_fields():
        yield f"catalogue/gear.toml has no [{check.field}]"
    for name in check.cites:
        if name not in Edition.__struct_fields__:
            yield f"it cites `{name}`, which is no table of an edition (rules/editions/model.py)"
    if f"bow_{check.key}" not in finding_kinds():
        yield f"catalogue/gear.toml has no `{check.key}` with per_end = true under [findings]"
    elif check.binding and check.finding.remedy is None:
        yield "its finding in catalogue/gear.toml has an `effect`, and so needs a `remedy`"


def _sentence_keys(checks: Sequence[Check]) -> list[str]:
    """Lists the keys of the sentences that all findings, and these checks, need in a language."""
    findings = [*(kind.key for kind in finding_kinds().values()), *(it.key for it in checks)]
    keys = [f"{part}.{key}" for key in findings for part in ("finding", "meaning")]
    for check in checks:
        if f"bow_{check.key}" in finding_kinds() and check.binding:
            keys += [f"check.{check.key}", f"fault.{check.key}"]
            if check.finding.remedy not in (None, NEW_ANCHORS, NEW_CHAINS):
                keys += [f"{part}.{check.remedy}" for part in ("cure", "least", "remedy")]
        if check.reading:
            keys.append(f"reading.{check.reading}")
    return list(dict.fromkeys(keys))

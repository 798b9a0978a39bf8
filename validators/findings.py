"""The finding catalogue: each stable code with its category, severity and effect on the status."""

from dataclasses import dataclass
from functools import cache

from hawse.validators.vocabulary import ENDS, catalogue, catalogues_ending


@dataclass(frozen=True)
class FindingKind:
    code: str
    key: str
    category: str
    severity: str
    effect: str | None
    cites: tuple[str, ...]
    of_reading: bool
    rejects: bool
    # Whether somebody has to do or find out something.
    asks: bool


@cache
def finding_kinds() -> dict[str, FindingKind]:
    """By code, in the order of the catalogues."""
    return {
        code: FindingKind(
            code=code,
            key=key,
            category=spec["category"],
            severity=spec["severity"],
            effect=spec.get("effect"),
            cites=tuple(spec.get("cites", ())),
            of_reading=part.endswith("reading_findings"),
            rejects=spec.get("rejects", False),
            asks=spec.get("asks", spec["severity"] != "info"),
        )
        for part in sorted(catalogues_ending("_findings"), key=lambda part: part != "rule_findings")
        for key, spec in catalogue(part).items()
        for code in ([f"{end}_{key}" for end in ENDS] if spec.get("per_end") else [key])
    }


def codes_with_effect(status: str) -> list[str]:
    """The findings that bring about this status."""
    return [kind.code for kind in finding_kinds().values() if kind.effect == status]


def rejecting_codes() -> list[str]:
    """The findings for which a row is rejected."""
    return [kind.code for kind in finding_kinds().values() if kind.rejects]


def asking_codes() -> list[str]:
    """The codes that inspectors are shown. The others are for the record only."""
    return [kind.code for kind in finding_kinds().values() if kind.asks]

"""The finding catalogue: each stable code with its category, severity and effect on the status."""

from dataclasses import dataclass
from functools import cache

from hawse.validators.vocabulary import ENDS, SUBJECTS, catalogue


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
    # For a check: the option in the table of cures that mends the fault.
    remedy: str | None


@cache
def finding_kinds() -> dict[str, FindingKind]:
    """Returns every kind of finding by its code, in the order of the catalogue."""
    return {
        code: FindingKind(
            code=code,
            key=key,
            category=spec["category"],
            severity=spec["severity"],
            effect=spec.get("effect"),
            cites=tuple(spec.get("cites", ())),
            of_reading=subject == "reading",
            rejects=spec.get("rejects", False),
            asks=spec.get("asks", spec["severity"] != "info"),
            remedy=spec.get("remedy"),
        )
        for subject in SUBJECTS
        for key, spec in catalogue(subject).get("findings", {}).items()
        for code in ([f"{end}_{key}" for end in ENDS] if spec.get("per_end") else [key])
    }


def codes_with_effect(status: str) -> list[str]:
    """Returns the codes of the findings that bring about this status."""
    return [kind.code for kind in finding_kinds().values() if kind.effect == status]


def rejecting_codes() -> list[str]:
    """Returns the codes of the findings for which an input row is rejected."""
    return [kind.code for kind in finding_kinds().values() if kind.rejects]


def asking_codes() -> list[str]:
    """Returns the codes that inspectors are shown. The others are for the record only."""
    return [kind.code for kind in finding_kinds().values() if kind.asks]

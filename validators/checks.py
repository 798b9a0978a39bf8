"""What the `check` of a measurement may be. Each is a field of the catalogue."""

from functools import cache

from hawse.validators.fields import entries_in, field
from hawse.validators.vocabulary import fold, spellings


@cache
def figure_names() -> tuple[str, ...]:
    """The figures of the certificate that can be entered, or measured on board."""
    return tuple(name for name, spec in entries_in("items").items() if "entered_in" in spec)


@cache
def check_names() -> tuple[str, ...]:
    """Those figures, and then the checks of the instructions with the readings that they use."""
    return (*figure_names(), *entries_in("checks"))


@cache
def checks_by_word() -> dict[str, str]:
    """Each check by its folded name, and by its label in each language, with or without unit."""
    return {
        fold(form): name
        for name in check_names()
        for label in (name, *field(name).headers)
        for form in (*spellings(label), f"{label} {field(name).unit}")
    }

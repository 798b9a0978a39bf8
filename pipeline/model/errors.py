"""The ways in which a call can fail, each with the exit code that the contract gives it."""

import re
from collections.abc import Iterable


class HawseError(Exception):
    """A fault with a known cause. Nothing was published."""

    exit_code = 3


class InputError(HawseError):
    """The call, the settings or an input is unusable as a whole."""

    exit_code = 2


class ResultError(HawseError):
    """The results failed their own validation."""


class DamagedRunError(InputError):
    """A file of a stored run cannot be read."""


class BusyError(HawseError):
    """A fault that can pass by itself. No other is tried again."""


class InputBusyError(InputError, BusyError):
    """An input cannot be read now, and may be readable in a while."""


class OutputBusyError(BusyError):
    """The output folder is held by another program, which may let go."""


def describe(error: BaseException, language: str = "en") -> str:
    """The cause of any failure, in a line."""
    from hawse.pipeline.model.translation import translated

    return translated(without_passwords(_cause(error)), language)


def without_passwords(text: str) -> str:
    """A library's message may quote a web address whole."""
    return re.sub(r"://[^/\s]*@", "://", text)


def _cause(error: BaseException) -> str:
    if isinstance(error, HawseError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return f"An unexpected fault: {type(error).__name__}: {error}"


def closest(word: str, known: Iterable[str], cutoff: float = 60) -> str | None:
    """The known word that is most like it, if any is like enough."""
    from rapidfuzz import fuzz, process, utils

    best = process.extractOne(
        word, list(known), scorer=fuzz.ratio, processor=utils.default_process, score_cutoff=cutoff
    )
    return None if best is None else best[0]


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about a mistyped word."""
    names = list(known)
    if match := closest(word, names):
        return f"Did you mean `{match}`?"
    return f"Choose from: {', '.join(names)}." if len(names) <= 20 else "See the manual."

"""The ways in which a call can fail, each with the exit code that the contract gives it."""

import re
from collections.abc import Iterable

from hawse.pipeline.model.messages import Message


class HawseError(Exception):
    """A fault with a known cause. Nothing was published.

    It takes the key and the facts of a `Message`. `str(error)` gives the English sentence.
    """

    exit_code = 3

    def __init__(self, key: str, /, **facts: object) -> None:
        super().__init__(key)
        self.message = Message(key, **facts)

    def __str__(self) -> str:
        return str(self.message)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({str(self)!r})"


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


def describe(error: BaseException, language: str | None = "en") -> str:
    """Return the cause of any failure. With no language, use that of the running command."""
    return without_passwords(message_of(error).worded(language))


def message_of(error: BaseException) -> Message:
    """Return the message for any exception, whether Hawse raised it or not."""
    if isinstance(error, HawseError):
        return error.message
    if isinstance(error, MemoryError):
        return Message("out_of_memory")
    if isinstance(error, OSError) and error.strerror:
        if error.filename:
            return Message("os_error_in_file", path=error.filename, reason=error)
        return Message("os_error", reason=error)
    return Message("unexpected_fault", kind=type(error).__name__, detail=str(error))


def without_passwords(text: str) -> str:
    """Remove the login from each URL in the text. A library's message may quote a whole URL."""
    return re.sub(r"://[^/\s]*@", "://", text)


def closest(word: str, known: Iterable[str], cutoff: float = 60) -> str | None:
    """Return the known word that is most like `word`, or None if none is close enough."""
    from rapidfuzz import fuzz, process, utils

    best = process.extractOne(
        word, list(known), scorer=fuzz.ratio, processor=utils.default_process, score_cutoff=cutoff
    )
    return None if best is None else best[0]


def suggestion(word: str, known: Iterable[str]) -> Message:
    """Return a sentence of advice about a mistyped word."""
    names = list(known)
    if match := closest(word, names):
        return Message("did_you_mean", guess=match)
    return Message("choose_from", names=names) if len(names) <= 20 else Message("see_manual")

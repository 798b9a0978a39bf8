"""Progress and notes on standard error. Spinners and bars appear only at a terminal."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

from hawse.pipeline.model.messages import Message

if TYPE_CHECKING:
    from rich.progress import Progress

T = TypeVar("T")

_display: ContextVar["Progress | None"] = ContextVar("display", default=None)


@contextmanager
def step(name: str) -> Iterator[None]:
    """Show a spinner with the step's name until the block ends."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn

    with Progress(
        SpinnerColumn(),
        *Progress.get_default_columns(),
        console=Console(stderr=True),
        transient=True,
    ) as display:
        display.add_task(name[0].upper() + name[1:].replace("_", " "), total=None)
        token = _display.set(display)
        try:
            yield
        finally:
            _display.reset(token)


def counted(items: Iterable[T], total: int, label: str) -> Iterable[T]:
    """Return the same items, and show a bar under the current step while they are taken."""
    display = _display.get()
    return items if display is None else display.track(items, total=total, description=label)


def note(line: Message | str) -> None:
    """Print a line for the person at the terminal, or for the log of an unattended run."""
    print(line.worded() if isinstance(line, Message) else line, file=sys.stderr, flush=True)

"""What a person at a terminal sees while a run is under way. Anywhere else it is silent."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, TypeVar

from hawse.pipeline.model.translation import translated

if TYPE_CHECKING:
    from rich.progress import Progress

T = TypeVar("T")

_display: ContextVar["Progress | None"] = ContextVar("display", default=None)


@contextmanager
def step(label: str) -> Iterator[None]:
    """Shows a spinner until the step ends."""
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
        display.add_task(label, total=None)
        token = _display.set(display)
        try:
            yield
        finally:
            _display.reset(token)


def counted(items: Iterable[T], total: int, label: str) -> Iterable[T]:
    """Adds a bar to the step that is showing."""
    display = _display.get()
    return items if display is None else display.track(items, total=total, description=label)


def note(line: str) -> None:
    """A line that also belongs in the log of an unattended run."""
    print(translated(line), file=sys.stderr, flush=True)

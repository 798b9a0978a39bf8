"""Work that is wanted later, and can be done while the run waits for a library's own code."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar

_put_off: ContextVar[Callable[[], object] | None] = ContextVar("put_off", default=None)


@contextmanager
def offering(work: Callable[[], object]) -> Iterator[None]:
    """Within the block, `waiting` may do the work. It must be harmless to skip or to repeat."""
    token = _put_off.set(work)
    try:
        yield
    finally:
        _put_off.reset(token)


@contextmanager
def waiting() -> Iterator[None]:
    """Around a long call that lets go of the interpreter."""
    if (work := _put_off.get()) is None:
        yield
        return
    with ThreadPoolExecutor(1) as pool:
        pool.submit(work)  # what it raises is met again where its result is needed
        yield

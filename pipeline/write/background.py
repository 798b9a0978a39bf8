"""A second thread for long calls that let go of the interpreter, such as packing a file.

Threads that each make many short calls spend a fifth of their time handing the interpreter over.
So one thread makes all of those, and puts the long ones off.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

T = TypeVar("T")


@dataclass
class _Background:
    thread: ThreadPoolExecutor
    jobs: list[Future[Any]] = field(default_factory=list)


_current: ContextVar[_Background | None] = ContextVar("background", default=None)


@contextmanager
def background() -> Iterator[None]:
    """The block ends once all that it put off is done, and raises the first error of that."""
    own = _Background(ThreadPoolExecutor(1))
    token = _current.set(own)
    try:
        yield
        for job in own.jobs:
            job.result()
    finally:
        _current.reset(token)
        own.thread.shutdown(cancel_futures=True)


def later(job: Callable[[], T]) -> Callable[[], T]:
    """Jobs are done in their order or, with no background, at once.

    Returns what gives the result.
    """
    if (own := _current.get()) is None:
        result = job()
        return lambda: result
    own.jobs.append(own.thread.submit(job))
    return own.jobs[-1].result

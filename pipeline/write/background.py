"""A second thread for long calls that let go of the interpreter, such as packing a file.

Threads that each make many short calls spend a fifth of their time handing the interpreter over.
So one thread makes all of those, and puts the long ones off.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, TypeVar

T = TypeVar("T")


@dataclass
class _Background:
    thread: ThreadPoolExecutor
    jobs: list[Future[Any]] = field(default_factory=list)
    for_either: list[Callable[[], object]] = field(default_factory=list)


_current: ContextVar[_Background | None] = ContextVar("background", default=None)


@contextmanager
def background() -> Iterator[None]:
    """The block ends once all that it put off is done, and raises the first error of that."""
    own = _Background(ThreadPoolExecutor(1))
    token = _current.set(own)
    try:
        yield
        for spare in reversed(own.for_either):
            spare()
        for job in own.jobs:
            job.result()
    finally:
        _current.reset(token)
        own.thread.shutdown(cancel_futures=True)


def later(job: Callable[[], object]) -> None:
    """Jobs are done in their order or, with no background, at once."""
    if (own := _current.get()) is None:
        job()
    else:
        own.jobs.append(own.thread.submit(job))


def whenever(job: Callable[[], T]) -> Callable[[], T]:
    """For a job that needs no other, so that either thread may do it. Gives a way to its result."""
    lock, waiting, results = Lock(), [job], list[T]()

    def once() -> T:
        with lock:
            if not results:
                results.append(waiting[0]())
                waiting.clear()  # or all that it worked on would be kept
        return results[0]

    later(once)
    if (own := _current.get()) is not None:
        own.for_either.append(once)
    return once

"""A second thread for long calls that let go of the interpreter, such as packing a file.

Threads that each make many short calls spend a fifth of their time handing the interpreter over.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

_queue: ContextVar[tuple[ThreadPoolExecutor, list[Future[Any]]] | None] = ContextVar(
    "queue", default=None
)


@contextmanager
def background() -> Iterator[None]:
    """The block ends once all that it put off is done, and raises the first error of that."""
    pool, jobs = ThreadPoolExecutor(1), list[Future[Any]]()
    token = _queue.set((pool, jobs))
    try:
        yield
        for job in jobs:
            job.result()
    finally:
        _queue.reset(token)
        pool.shutdown(cancel_futures=True)


def later(job: Callable[[], T]) -> Callable[[], T]:
    """Jobs are done in their order; with no background, at once. Returns what gives the result."""
    if (queue := _queue.get()) is None:
        result = job()
        return lambda: result
    pool, jobs = queue
    jobs.append(pool.submit(job))
    return jobs[-1].result

"""Work that is wanted later, and can be done while the run leaves a core idle.

It must be harmless to skip or to repeat. What it raises is met again where its result is needed.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Work = Callable[[], object]

_put_off: ContextVar[tuple[Work, ...]] = ContextVar("put_off", default=())


@contextmanager
def doing(jobs: Iterable[Work] = ()) -> Iterator[Callable[[Work], object]]:
    """Another thread does as many as it can begin before the block ends. Gives a way to add one."""
    pool = ThreadPoolExecutor(1)
    try:
        for job in jobs:
            pool.submit(job)
        yield pool.submit
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def offering(*jobs: Work) -> Iterator[None]:
    """Within the block, `waiting` may do the jobs, in their order."""
    token = _put_off.set(jobs)
    try:
        yield
    finally:
        _put_off.reset(token)


def waiting() -> AbstractContextManager[object]:
    """Around a long call that lets go of the interpreter."""
    return doing(_put_off.get())

"""Other processes that compute for this one, to use more than one core.

Each lives on its pipes alone, and ends when they close. multiprocessing's would outlive a run that
is killed, and would import the caller's script again.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib import import_module
from itertools import islice
from queue import SimpleQueue
from typing import Self, TypeVar

from hawse.pipeline.model import memory, platform
from hawse.pipeline.model.errors import HawseError

T = TypeVar("T")

# So many tasks wait for each process, as this one cannot hand out any while it works.
_AHEAD = 3


class Processes:
    """They run from `start` to the end of a `with` block.

    `call` may be used from as many threads as there are processes.
    """

    def __init__(self) -> None:
        self._all: list[subprocess.Popen[bytes]] = []
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()

    def __len__(self) -> int:
        return len(self._all)

    def start(self, count: int, *modules: str) -> None:
        """Up to `count`, leaving a core for this one. Each loads the `modules` at once."""
        command, pipe = [sys.executable, "-P", "-m", __name__, *modules], subprocess.PIPE
        while len(self) < min(count, (os.cpu_count() or 1) - 1):
            # Ctrl-C must not reach these, so that only the run reports it.
            process = subprocess.Popen(
                command, stdin=pipe, stdout=pipe, **platform.apart_from_ctrl_c()
            )
            self._all.append(process)
            self._idle.put(process)

    def call(self, task: Callable[[], T]) -> T:
        """Has the next idle process do it. What it raises there is raised here."""
        sent = pickle.dumps(task, pickle.HIGHEST_PROTOCOL)  # whole, or the pipe would be spoiled
        process = self._idle.get()
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            with platform.pipe_errors():
                process.stdin.write(sent)
                process.stdin.flush()
            del sent
            outcome: tuple[T, Exception | None] = pickle.load(process.stdout)
        except (BrokenPipeError, EOFError, pickle.UnpicklingError) as error:
            raise HawseError(f"A process of the run ended with code {process.wait()}.") from error
        finally:
            self._idle.put(process)
        if outcome[1] is not None:
            raise outcome[1]
        return outcome[0]

    @contextmanager
    def sharing(self, tasks: Iterable[Callable[[], T]]) -> Iterator[Iterator[T]]:
        """The others begin at once. This process joins in when it reads the results.

        Those come in any order.
        """
        left, pool = iter(tasks), ThreadPoolExecutor(max(len(self), 1))
        away = {pool.submit(self.call, task): task for task in islice(left, _AHEAD * len(self))}

        def results() -> Iterator[T]:
            for task in left:
                for done in [each for each in away if each.done()]:
                    del away[done]
                    yield done.result()
                if len(away) < _AHEAD * len(self):
                    away[pool.submit(self.call, task)] = task
                else:
                    yield task()
                    memory.give_back()
            for each, task in reversed(away.items()):
                yield task() if each.cancel() else each.result()

        try:
            yield results()
        finally:
            pool.shutdown(cancel_futures=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._all:
            process.kill()
            with suppress(BrokenPipeError), platform.pipe_errors(), process:
                pass  # closes its pipes, and waits
        self._all, self._idle = [], SimpleQueue()


def _serve() -> None:
    gc.set_threshold(1_000_000, 20, 20)
    platform.share_one_heap()
    for module in sys.argv[1:]:
        import_module(module)
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), platform.pipe_errors():
        while True:
            outcome = _outcome(pickle.load(sys.stdin.buffer))
            with open(sys.stdout.fileno(), "wb", closefd=False) as answer:
                pickle.dump(outcome, answer)
            memory.give_back()


def _outcome(task: Callable[[], T]) -> tuple[T | None, Exception | None]:
    try:
        return task(), None
    except Exception as error:
        return None, error


if __name__ == "__main__":
    _serve()

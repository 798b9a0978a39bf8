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
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from queue import SimpleQueue
from typing import Any, BinaryIO, Self, TypeVar

import pyarrow as pa

from hawse.pipeline.model import memory, platform
from hawse.pipeline.model.errors import HawseError

T = TypeVar("T")


class Processes:
    """None runs until `start`. `call` may be used from as many threads as there are processes."""

    def __init__(self) -> None:
        self._all: list[subprocess.Popen[bytes]] = []
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()

    def __len__(self) -> int:
        return len(self._all)

    def start(self, count: int, *modules: str) -> None:
        """Up to `count`, leaving a core for this one. Each imports `modules` while it waits."""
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
        sent = _packed(task)  # whole, or the pipe would be spoiled
        process = self._idle.get()
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            with platform.pipe_errors():
                process.stdin.writelines(sent)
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

    def share(self, tasks: Iterable[Callable[[], T]]) -> Iterator[T]:
        """The results in any order. This process does each task for which no other is free."""
        with ThreadPoolExecutor(max(len(self), 1)) as pool:
            away: set[Future[T]] = set()
            for task in tasks:
                done = {each for each in away if each.done()}
                away -= done
                # Each has one more waiting, as this process cannot hand out while it works.
                if len(away) < 2 * len(self) and (away or not self._idle.empty()):
                    away.add(pool.submit(self.call, task))
                else:
                    yield task()
                yield from (each.result() for each in done)
            yield from (each.result() for each in away)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._all:
            process.kill()
            with suppress(BrokenPipeError), platform.pipe_errors(), process:
                pass  # closes its pipes, and waits


def _packed(task: object) -> list[bytes | memoryview]:
    """A pickle, and then the arrays in it as they lie in memory: not copied, and each once."""
    arrays: list[pickle.PickleBuffer] = []
    pickled = pickle.dumps(task, pickle.HIGHEST_PROTOCOL, buffer_callback=arrays.append)
    views = [each.raw() for each in arrays]
    places = [(pa.py_buffer(view).address, len(view)) for view in views]
    return [pickle.dumps((pickled, places)), *dict(zip(places, views, strict=True)).values()]


def _unpacked(pipe: BinaryIO) -> Any:
    pickled, places = pickle.load(pipe)
    arrays = {place: pipe.read(place[1]) for place in dict.fromkeys(places)}
    if any(len(content) < size for (_, size), content in arrays.items()):
        raise EOFError
    return pickle.loads(pickled, buffers=[arrays[place] for place in places])


def _serve() -> None:
    gc.set_threshold(100_000, 20, 20)
    for module in sys.argv[1:]:
        import_module(module)
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), platform.pipe_errors():
        while True:
            outcome = _outcome(_unpacked(sys.stdin.buffer))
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

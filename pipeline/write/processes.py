"""Other processes that compute for this one, to use more than one core.

Each lives on its pipes alone, and ends when they close. multiprocessing's would outlive a run that
is killed, and would import the caller's script again.
"""

import gc
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, Self, TypeVar

from hawse.pipeline.model import platform
from hawse.pipeline.model.errors import HawseError

T = TypeVar("T")


class Processes:
    """`call` may be used from as many threads as there are processes."""

    def __init__(self, count: int) -> None:
        command, pipe = [sys.executable, "-P", "-m", __name__], subprocess.PIPE
        # Ctrl-C must not reach these, so that only the run reports it.
        self._all = [
            subprocess.Popen(command, stdin=pipe, stdout=pipe, **platform.apart_from_ctrl_c())
            for _ in range(count)
        ]
        self._idle: SimpleQueue[subprocess.Popen[bytes]] = SimpleQueue()
        for process in self._all:
            self._idle.put(process)

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        process = self._idle.get()
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            with platform.pipe_errors():
                pickle.dump((function, arguments), process.stdin)
                process.stdin.flush()
            result: T = pickle.load(process.stdout)
        except (BrokenPipeError, EOFError, pickle.UnpicklingError) as error:
            raise HawseError(f"A process of the run ended with code {process.wait()}.") from error
        finally:
            self._idle.put(process)
        return result

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._all:
            process.kill()
            with suppress(BrokenPipeError), platform.pipe_errors(), process:
                pass  # closes its pipes, and waits


def _serve() -> None:
    gc.set_threshold(100_000, 20, 20)
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError), platform.pipe_errors():
        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            with open(sys.stdout.fileno(), "wb", closefd=False) as answer:
                pickle.dump(function(*arguments), answer)


if __name__ == "__main__":
    _serve()

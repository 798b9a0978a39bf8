"""Giving up a Prefect server that is lost, within a minute.

Prefect retries each call for a minute or more, makes several as it ends, and cannot be interrupted.
So a thread asks for itself, and ends the process.
"""

import atexit
import multiprocessing
import os
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from prefect import get_client
from prefect.client.orchestration import SyncPrefectClient
from prefect.exceptions import PrefectHTTPStatusError
from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, temporary_settings

from hawse.pipeline.describe.wording.sentences import visible
from hawse.pipeline.model import progress
from hawse.pipeline.model.errors import HawseError, describe
from hawse.pipeline.nightly import attempt, environment
from hawse.pipeline.setup.job import Job
from hawse.pipeline.store.run import StoredRun

PATIENCE_SECONDS, PAUSE_SECONDS = 30.0, 5.0
# To connect, which Prefect tries four times; and to read, to write and to get a connection.
_TIMEOUTS = (3, 10, 10, 10)
_LAST_ANSWER_SECONDS = 5
_LOGIN = "It wants a login: set PREFECT_API_AUTH_STRING, or PREFECT_API_KEY, to the right one."


def require_server() -> None:
    """Refuses a server that does not answer, or not as Prefect's."""
    with _asking(retries=2) as client:
        client.read_flows(limit=1)  # unlike the health check, this needs the password


@contextmanager
def _asking(retries: int) -> Iterator[SyncPrefectClient]:
    server = f"Prefect's server at {environment.named_server()}"
    advice = "`hawse run --direct` needs no server."
    try:
        with (
            temporary_settings({PREFECT_CLIENT_MAX_RETRIES: retries}),
            get_client({"timeout": _TIMEOUTS}, sync_client=True) as client,
        ):
            yield client
    except PrefectHTTPStatusError as error:
        code = error.response.status_code
        answer = f"“{code} {error.response.reason_phrase}”.{f' {_LOGIN}' if code == 401 else ''}"
        raise HawseError(f"{server} answers {answer} {advice}") from error
    except Exception as error:
        cause = str(error).rstrip(".") or type(error).__name__
        raise HawseError(f"{server} does not answer as it should: {cause}. {advice}") from error


@dataclass
class Outcome:
    """How the steps of a run ended, whatever Prefect makes of it afterwards."""

    run: StoredRun | None = None
    error: Exception | None = None


class Lifeline:
    """Ends the process once the server is lost, though never while a run's steps are at work.

    `show` presents a published run, and gives its exit code.
    """

    def __init__(self, job: Job, show: Callable[[StoredRun], int] = lambda _: 0) -> None:
        self._job, self._show = job, show
        self._outcome, self._busy = Outcome(), threading.RLock()
        self._code: int | None = None
        self._exiting = threading.Event()
        self._watcher = threading.Thread(target=self._watch, name="lifeline", daemon=True)
        self._watcher.start()
        atexit.register(self._stop)

    @contextmanager
    def working(self) -> Iterator[Outcome]:
        """Around the steps, which need no server."""
        with self._busy:
            try:
                yield self._outcome
            except Exception as error:
                self._outcome.error = error
                raise

    def conclude(self, trouble: Exception | None = None) -> int:
        """Says how it ended, once, and gives the exit code. `trouble` may be Prefect's own."""
        with self._busy:
            if self._code is None:
                self._code = self._say(trouble)
            return self._code

    def let_go(self) -> None:
        """The user has stopped it, so a server that is lost from now on is no failure."""
        with self._busy:
            self._code = self._code or 0

    def _say(self, trouble: Exception | None) -> int:
        if run := self._outcome.run:
            if trouble:
                progress.note(
                    "Warning: the run is published, but Prefect's server has not heard of it."
                )
            return self._show(run)
        # A lost server is the likeliest cause, and Prefect's own error does not name it.
        unnamed = None if self._outcome.error or isinstance(trouble, HawseError) else _silence()
        error = self._outcome.error or unnamed or trouble
        assert error is not None
        attempt.report_failure(self._job, error)
        if os.environ.get("HAWSE_DEBUG"):
            traceback.print_exception(error)
        progress.note(f"hawse: {visible(describe(error, self._job.language))}")
        return error.exit_code if isinstance(error, HawseError) else HawseError.exit_code

    def _stop(self) -> None:
        """Python ends a thread that outlives it by force. In the midst of a call, that aborts."""
        self._exiting.set()
        self._watcher.join(_LAST_ANSWER_SECONDS)

    def _watch(self) -> None:
        while loss := _wait_for_loss(self._exiting):
            if self._busy.acquire(blocking=False):
                self._end(loss)
            with self._busy:
                if _silence():  # else it came back during the work
                    self._end(loss)

    def _end(self, loss: HawseError) -> None:
        code = HawseError.exit_code
        try:
            code = self.conclude(loss)
            sys.stdout.flush()
            # A scheduled run that is under way may finish. It has a lifeline of its own.
            for process in multiprocessing.active_children():
                process.join()
        finally:
            os._exit(code)


def _silence() -> HawseError | None:
    try:
        with _asking(retries=0) as client:
            client.hello()
    except HawseError as error:
        return error
    return None


def _wait_for_loss(exiting: threading.Event) -> HawseError | None:
    """One failure is never enough: the machine may have slept while it was asking."""
    silent_since = None
    while not exiting.wait(PAUSE_SECONDS):
        asked = time.monotonic()
        if (error := _silence()) is None:
            silent_since = None
        elif silent_since is None:
            silent_since = asked
        elif time.monotonic() - silent_since >= PATIENCE_SECONDS:
            return error
    return None

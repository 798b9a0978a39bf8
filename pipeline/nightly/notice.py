"""The message after each run, by e-mail or webhook. Its addresses are secrets, and never shown."""

import logging
import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, Literal

from hawse.pipeline.model import progress
from hawse.pipeline.model.errors import describe
from hawse.pipeline.model.messages import Message
from hawse.pipeline.nightly import environment, webhook

if TYPE_CHECKING:
    from apprise import Apprise

    from hawse.pipeline.model.manifest import Manifest
    from hawse.pipeline.setup.job import Job

ADDRESSES = "HAWSE_NOTIFY"

# Takes a notice's title, body and kind, and returns what went wrong, if anything.
Sender = Callable[[str, str, str], Message | None]


def of_run(run: "Manifest", job: "Job") -> None:
    """Send the summary of a published run."""
    from hawse.pipeline.describe.fleet.summary import headline, summary

    _send(
        headline(run), summary(run, job.out), "warning" if run.stale or run.warnings else "success"
    )


def of_failure(error: BaseException, job: "Job") -> None:
    """Send the cause of a failed night, in the run's language."""
    from hawse.pipeline.describe.fleet.summary import failure

    _send(*failure(describe(error, job.language), job.out, job.language), "failure")


def senders() -> dict[int, Sender]:
    """Return a sender for each valid address, numbered from 1, and warn of the others."""
    found: dict[int, Sender] = {}
    for number, address in enumerate(os.environ.get(ADDRESSES, "").split(), 1):
        if service := _known_service(address):
            found[number] = partial(_notify, service)
        elif webhook.is_web_address(address):
            found[number] = partial(webhook.post, address)
        else:
            progress.note(Message("notice_address_invalid", number=number, variable=ADDRESSES))
    return found


def _known_service(address: str) -> "Apprise | None":
    """Return Apprise's sender if it knows the address, as that of a mailbox or a chat service."""
    from apprise import Apprise, AppriseAsset

    # These libraries log parts of an address.
    for name in ("apprise", "urllib3"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    # A redirect would turn the notice into an empty GET, which would count as delivered.
    service = Apprise(asset=AppriseAsset(http_redirects=False))
    with suppress(Exception):
        if service.add(address):
            for plugin in service:  # Apprise waits only four seconds for an answer.
                plugin.socket_read_timeout = max(
                    plugin.socket_read_timeout, webhook.TIMEOUT_SECONDS
                )
            return service
    return None


def _notify(service: "Apprise", title: str, body: str, kind: str) -> Message | None:
    with suppress(Exception):
        if service.notify(body, title, kind, body_format="text"):
            return None
    return Message("notice_not_confirmed")


def _send(title: str, body: str, kind: Literal["success", "warning", "failure"]) -> None:
    """Send a notice to every address. A failure gives a warning, and never fails the run."""
    for number, sender in senders().items():
        with environment.system_proxy():
            problem = sender(title, body, kind)
        if problem:
            progress.note(
                Message("notice_failed", number=number, variable=ADDRESSES, problem=problem)
            )

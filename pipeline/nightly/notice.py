"""The message after each run, by e-mail or webhook. Its addresses are secrets, and never shown."""

import logging
import os
from contextlib import suppress
from typing import TYPE_CHECKING, Literal

from hawse.pipeline.model import progress
from hawse.pipeline.model.errors import describe
from hawse.pipeline.model.messages import Message
from hawse.pipeline.nightly import environment

if TYPE_CHECKING:
    from apprise import Apprise

    from hawse.pipeline.model.manifest import Manifest
    from hawse.pipeline.setup.job import Job

ADDRESSES = "HAWSE_NOTIFY"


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


def senders() -> dict[int, "Apprise"]:
    """Return a sender for each valid address, numbered from 1, and warn of the others."""
    addresses = os.environ.get(ADDRESSES, "").split()
    if not addresses:
        return {}
    from apprise import Apprise

    # These libraries log parts of an address.
    for name in ("apprise", "urllib3"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    found = {}
    for number, address in enumerate(addresses, 1):
        sender = Apprise()
        with suppress(Exception):
            # A web address that Apprise does not know as some service's is a plain JSON webhook.
            if sender.add(address) or sender.add(_as_json_webhook(address)):
                found[number] = sender
        if number not in found:
            progress.note(Message("notice_address_invalid", number=number, variable=ADDRESSES))
    return found


def _as_json_webhook(address: str) -> str:
    """Turn a web address into Apprise's `json://` form. A dash makes it pass a query key on."""
    place, mark, query = address.partition("?")
    if not place.startswith(("http://", "https://")):
        return address
    passed_on = "&".join(f"-{pair}" for pair in query.split("&") if pair)
    return f"json{place.removeprefix('http')}{mark}{passed_on}"


def _send(title: str, body: str, kind: Literal["success", "warning", "failure"]) -> None:
    """Send a notice to every address. A failure gives a warning, and never fails the run."""
    for number, sender in senders().items():
        with suppress(Exception), environment.system_proxy():
            if sender.notify(body, title, kind, body_format="text"):
                continue
        progress.note(Message("notice_not_delivered", number=number, variable=ADDRESSES))

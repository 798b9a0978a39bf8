"""The morning's message, delivered to receivers on loopback."""

import base64
import logging

import pytest

from support.nightly.office import SOUND, fleet
from support.nightly.receivers import SECRET, Mailbox


@pytest.fixture
def notify(office, monkeypatch):
    return lambda *addresses: monkeypatch.setenv("HAWSE_NOTIFY", " ".join(addresses))


def test_a_webhook_and_a_mailbox_each_get_the_summary(office, run, notify, webhook, first_night):
    office.export(fleet({SOUND: dict(draught_m=3)}))
    with Mailbox() as mailbox:
        notify(webhook.address, mailbox.address)
        summary = run().stderr.strip()
    (posted,), (mail,) = webhook.received, mailbox.received
    assert posted["title"] == mail["Subject"] == "Hawse: 2 to upgrade, 1 changed"
    assert (posted["type"], posted["path"]) == ("success", f"/hooks/{SECRET}")
    assert posted["message"].splitlines() == summary.splitlines()
    assert mail.get_body().get_content().splitlines() == summary.splitlines()
    assert mail["To"] == "desk@example.org"
    assert base64.b64decode(mailbox.logins[0]) == f"\0hawse\0{SECRET}".encode()


def test_a_webhook_gets_the_query_of_its_address(run, notify, webhook):
    notify(f"{webhook.address}?sig=a%2Fb%2Bc&format=7")
    run()
    assert webhook.received[0]["path"] == f"/hooks/{SECRET}?sig=a%2Fb%2Bc&format=7"


def test_a_failure_is_sent_once_with_its_cause(office, run, notify, webhook):
    notify(webhook.address)
    run("absent.csv", expect=2)
    (posted,) = webhook.received
    assert posted["type"] == "failure"
    assert posted["title"] == "Hawse: the run failed, and nothing was published"
    assert "absent.csv: there is no such file" in posted["message"]


def test_a_password_in_a_faults_message_is_not_passed_on(run, notify, webhook, monkeypatch):
    def fault(*_):
        raise RuntimeError(f"No answer from http://me:{SECRET}@127.0.0.1/api")

    monkeypatch.setattr("hawse.pipeline.recheck.assess", fault)
    notify(webhook.address)
    for message in (run(expect=3).stderr, webhook.received[0]["message"]):
        assert "No answer from http://127.0.0.1/api" in message


def test_a_stale_input_shows_in_the_subject(run, notify, webhook):
    run(as_of="2026-03-02")
    notify(webhook.address)
    run(as_of="2026-03-09")
    assert webhook.received[0]["type"] == "warning"
    assert webhook.received[0]["title"].endswith("but the input is old")


def test_an_address_that_fails_costs_nothing_and_is_never_shown(
    office, run, notify, webhook, caplog
):
    caplog.set_level(logging.DEBUG)
    webhook.status = 500
    with Mailbox() as mailbox:
        notify(f"nosuchscheme://{SECRET}", webhook.address, mailbox.address)
        done = run()
    assert "address 1 in HAWSE_NOTIFY is not understood" in done.stderr
    assert "address 2 in HAWSE_NOTIFY could not be reached" in done.stderr
    assert len(mailbox.received) == 1
    assert SECRET not in done.stderr + done.stdout + caplog.text
    written = [path for path in office.out.rglob("*") if path.is_file()]
    assert not any(SECRET.encode() in path.read_bytes() for path in written)

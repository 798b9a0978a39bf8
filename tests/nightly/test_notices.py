"""The morning's message, delivered to receivers on loopback."""

import base64
import logging
import shutil
import socket
import ssl
import subprocess

import pytest

from hawse.pipeline.nightly import notice
from hawse.pipeline.setup.job import Job
from support.nightly.office import SOUND, fleet
from support.nightly.receivers import SECRET, Mailbox, Webhook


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


@pytest.fixture
def send(office, notify, capsys):
    """Sends one notice to an address, and returns the warning, if there is one."""

    def call(address):
        notify(address)
        notice.of_failure(MemoryError(), Job((), office.out))
        warning = capsys.readouterr().err
        assert SECRET not in warning
        return warning

    return call


def test_a_webhook_gets_its_query_as_written_and_its_login(send, webhook):
    query = "?sig=a%2fb%2Bc+d%7E&format=7&a=1;b=2&share=100%25&to=x&to=y&flag"
    assert send(webhook.address.replace("//", "//me:p%40ss@") + query) == ""
    (posted,) = webhook.received
    assert posted["path"] == f"/hooks/{SECRET}{query}"
    assert base64.b64decode(posted["login"].removeprefix("Basic ")) == b"me:p@ss"


@pytest.mark.parametrize(
    ("scheme", "status", "warning"),
    [
        ("http", 301, "has moved (HTTP 301)"),
        ("http", 308, "has moved (HTTP 308)"),
        ("http", 429, "too many requests"),
        ("json", 301, "did not confirm the notice"),
    ],
)
def test_an_answer_that_is_no_delivery_is_named(send, webhook, scheme, status, warning):
    webhook.status = status
    assert warning in send(webhook.address.replace("http", scheme))


def test_a_slow_answer_is_waited_for_but_not_for_ever(send, webhook, monkeypatch):
    webhook.delay = 0.3
    assert send(webhook.address) == ""
    assert send(webhook.address.replace("http", "json") + "?rto=0.1") == ""
    monkeypatch.setattr(notice.webhook, "TIMEOUT_SECONDS", 0.05)
    assert "The notice was sent, and may have arrived" in send(webhook.address)


def test_a_closed_port_is_told_from_a_certificate_that_is_not_trusted(office, send):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        assert "could not be reached" in send(f"http://127.0.0.1:{closed.getsockname()[1]}/")
    if not shutil.which("openssl"):
        pytest.skip("OpenSSL is not installed")
    making = "req -x509 -newkey ed25519 -nodes -subj /CN=hook -keyout key.pem -out own.pem"
    subprocess.run(["openssl", *making.split()], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain("own.pem", "key.pem")
    with Webhook() as receiver:
        receiver.socket = context.wrap_socket(receiver.socket, server_side=True)
        assert "TLS certificate" in send(receiver.address.replace("http", "https"))
    assert receiver.received == []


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
    assert "address 2 in HAWSE_NOTIFY refused the notice (HTTP 500)" in done.stderr
    assert len(mailbox.received) == 1
    assert SECRET not in done.stderr + done.stdout + caplog.text
    written = [path for path in office.out.rglob("*") if path.is_file()]
    assert not any(SECRET.encode() in path.read_bytes() for path in written)

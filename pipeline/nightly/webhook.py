"""Posting a notice as JSON to a plain web address.

This uses `urllib`, which sends the address exactly as it was written and trusts the system's
certificates. Apprise and Requests both rewrite the query, which breaks a signed address.
"""

import json
import ssl
import string
from base64 import b64encode
from http import HTTPStatus
from http.client import HTTPException
from urllib import request
from urllib.error import HTTPError, URLError
from urllib.parse import quote, unquote_to_bytes, urlsplit

from hawse.pipeline.model.messages import Message

TIMEOUT_SECONDS = 60


class _NoRedirects(request.HTTPRedirectHandler):
    """Treat a redirect as an error. Following it would turn the POST into an empty GET."""

    def redirect_request(self, *_: object, **__: object) -> None:
        return None


def is_web_address(address: str) -> bool:
    """Say whether this is an http or https address with a host."""
    try:
        parts = urlsplit(address)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def post(address: str, title: str, body: str, kind: str) -> Message | None:
    """Post a notice. Return what went wrong, if anything, in words that never quote the address."""
    opener = request.build_opener(_NoRedirects)
    content = json.dumps({"title": title, "message": body, "type": kind}).encode()
    try:
        opener.open(_request(address, content), timeout=TIMEOUT_SECONDS).close()
    except HTTPError as answer:
        answer.close()
        return _refusal(answer.code)
    except URLError as error:  # The notice was not sent.
        if isinstance(error.reason, ssl.SSLCertVerificationError):
            return Message("notice_certificate_refused")
        if isinstance(error.reason, ssl.SSLError):
            return Message("notice_not_encrypted")
        if isinstance(error.reason, TimeoutError):
            return Message("notice_no_connection", seconds=TIMEOUT_SECONDS)
        return Message("notice_unreachable")
    except TimeoutError:
        return Message("notice_no_answer", seconds=TIMEOUT_SECONDS)
    except (OSError, HTTPException, ValueError):
        return Message("notice_not_confirmed")
    return None


def _request(address: str, content: bytes) -> request.Request:
    """Build the POST. A login in the address becomes a header, and only accents are escaped."""
    headers = {"Content-Type": "application/json", "User-Agent": "Hawse"}
    login, at_sign, _ = urlsplit(address).netloc.rpartition("@")
    if at_sign:
        address = address.replace(f"{login}@", "", 1)
        name, _, password = login.partition(":")
        encoded = b64encode(unquote_to_bytes(f"{name}:{password}")).decode()
        headers["Authorization"] = f"Basic {encoded}"
    return request.Request(quote(address, safe=string.punctuation), content, headers)


def _refusal(status: int) -> Message:
    if status == HTTPStatus.TOO_MANY_REQUESTS:
        return Message("notice_too_many")
    if status < HTTPStatus.BAD_REQUEST:
        return Message("notice_redirected", status=status)
    return Message("notice_refused", status=status)

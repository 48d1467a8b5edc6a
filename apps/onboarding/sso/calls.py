"""Requests to the provider. Each ends within a deadline, with a JSON object or with an error for people."""

import json
import logging
import ssl
import threading
import time
from concurrent.futures import Future
from typing import Any

import requests
import urllib3
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from django.conf import settings

from apps.core.errors import Unavailable

logger = logging.getLogger(__name__)

DEADLINE_SECONDS = 5.0
LARGEST_ANSWER = 2**20
#: In one process, which has 12 threads for all its requests.
MOST_AT_ONCE = 4
#: How long a call waits for its turn, unless the provider has stalled.
QUEUE_SECONDS = 1.5

_turns = threading.BoundedSemaphore(MOST_AT_ONCE)
_stalled = threading.Event()


def trouble(message: str, cause: object) -> Unavailable:
    """`{}` in the message stands for the provider. The cause goes to the log alone."""
    message = message.replace("{}", settings.OIDC["name"])
    logger.warning("Single sign-on failed. %s: %.500s", message, cause)
    return Unavailable(message)


def nonsense(cause: object) -> Unavailable:
    return trouble(
        "The answer from {} is not that of an OpenID provider. "
        "Whoever runs this server should check SCRIVENRY_OIDC_ISSUER, and read the log",
        cause,
    )


def _silence(cause: object) -> Unavailable:
    return trouble("There is no answer from {}. Try again shortly", cause)


class ProviderSession(requests.Session):
    """A timeout of `requests` bounds each read but not the whole, nor a name's lookup. So a thread calls."""

    def request(self, method: str, url: str, **options: Any) -> requests.Response:  # type: ignore[override]
        if not _turns.acquire(timeout=0 if _stalled.is_set() else QUEUE_SECONDS):
            _stalled.set()
            raise _silence(f"{MOST_AT_ONCE} calls to it are waiting already")
        answer: Future[requests.Response] = Future()
        threading.Thread(target=self._call, args=[answer, method, url, options], daemon=True).start()
        try:
            response = answer.result(DEADLINE_SECONDS)
        except (OSError, ValueError, urllib3.exceptions.HTTPError) as error:
            raise _explained(error, url) from error
        _stalled.clear()
        return _checked(response, method)

    def _call(self, answer: Future, method: str, url: str, options: dict[str, Any]) -> None:
        deadline = time.monotonic() + DEADLINE_SECONDS
        options.update(timeout=DEADLINE_SECONDS, stream=True, verify=settings.OIDC["ca_file"] or None)
        try:
            with super().request(method, url, **options) as response:
                response._content = _read(response, deadline)
            answer.set_result(response)
        except Exception as error:
            answer.set_exception(error)
        finally:
            _turns.release()


def _read(response: requests.Response, deadline: float) -> bytes:
    body = bytearray()
    while chunk := response.raw.read1(2**16, decode_content=True):
        body += chunk
        if len(body) > LARGEST_ANSWER:
            raise ValueError(f"It is larger than {LARGEST_ANSWER} bytes")
        if time.monotonic() > deadline:
            raise TimeoutError
    return bytes(body)


def _explained(error: BaseException, url: str) -> Unavailable:
    if isinstance(error, requests.exceptions.SSLError):
        return _untrusted(error)
    if isinstance(error, ValueError | requests.TooManyRedirects):
        return nonsense(f"{url}: {error}")
    if isinstance(error, TimeoutError | requests.Timeout | urllib3.exceptions.TimeoutError):
        _stalled.set()
    return _silence(f"{url}: {str(error) or 'timed out'}")


def _untrusted(error: BaseException) -> Unavailable:
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    if not isinstance(cause, ssl.SSLCertVerificationError):
        return trouble("No secure connection to {} could be made. The server's log has the cause", error)
    return trouble(
        f"This server does not trust the certificate of {{}} ({cause.verify_message.rstrip('.')}). "
        "If a private authority issued it, whoever runs this server should set SCRIVENRY_OIDC_CA_FILE",
        error,
    )


def _checked(response: requests.Response, method: str) -> requests.Response:
    status = response.status_code
    where = f"{response.url} gave {status}"
    if status >= 500 or status == 429:
        raise trouble(f"{{}} is out of order (error {status}). Try again shortly", where)
    try:
        body = json.loads(response.content)
    except (ValueError, RecursionError):
        body = None
    problem = body.get("error") if isinstance(body, dict) else None
    if method == "POST" and (status == 401 or problem in ("invalid_client", "unauthorized_client")):
        raise trouble(
            "{} does not accept this server's credentials. "
            "Whoever runs it should check SCRIVENRY_OIDC_CLIENT_ID and SCRIVENRY_OIDC_CLIENT_SECRET",
            where,
        )
    if method == "POST" and problem:  # Mostly a code that is too old.
        raise OAuth2Error(f"{where}: {problem!r:.200}")
    if status not in (200, 201) or not isinstance(body, dict):
        raise nonsense(f"{where}, as {response.headers.get('Content-Type')}")
    response.headers["Content-Type"], response.encoding = "application/json", None
    return response

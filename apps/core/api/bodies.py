"""Admits and parses request bodies."""

from collections.abc import Callable, Mapping
from typing import IO, Any

from django.http import HttpRequest
from rest_framework.parsers import BaseParser

from apps.core import jsontext
from apps.core.errors import Invalid, TooLarge
from apps.core.transfers import Spool, transfer_of, wait_for_turn

#: Room for the headers around an uploaded file, so that a file of exactly the limit gets in.
MULTIPART_OVERHEAD = 4096


class JSONParser(BaseParser):
    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        return jsontext.parse(stream.read())


def admit_body(request: HttpRequest, limit: int, new_spool: Callable[[], Spool]) -> None:
    """Returns once the whole body is here. One past `limit` is refused, unread if its length is declared."""
    transfer = transfer_of(request)
    if (transfer.size if transfer else int(request.META.get("CONTENT_LENGTH") or 0)) > limit:
        raise TooLarge("The request", limit)
    if transfer is None:
        return
    if transfer.failure:
        raise transfer.failure
    if not transfer.whole:
        transfer.spool, transfer.limit = new_spool(), limit
        wait_for_turn(request)
    # Django would take a form's last file for a whole one, wherever the form stopped.
    if transfer.size and (boundary := form_boundary(request)) and b"--%s--" % boundary not in transfer.tail:
        raise Invalid("The upload was cut off: its form does not end with the closing boundary")


def form_boundary(request: HttpRequest) -> bytes:
    """Empty unless the body is a multipart form."""
    is_form = request.content_type == "multipart/form-data"
    return (request.content_params or {}).get("boundary", "").encode() if is_form else b""

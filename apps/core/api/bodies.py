"""Admits and parses request bodies."""

import tempfile
from collections.abc import Mapping
from typing import IO, Any

from django.http import HttpRequest
from rest_framework.parsers import BaseParser

from apps.core import jsontext
from apps.core.errors import TooLarge

CHUNK = 256 * 1024
#: Room for the headers around an uploaded file, so that a file of exactly the limit gets in.
MULTIPART_OVERHEAD = 4096


class JSONParser(BaseParser):
    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        return jsontext.parse(stream.read())


def admit_body(request: HttpRequest, limit: int) -> None:
    """Refuse a body past `limit` bytes, before reading it where its length is declared."""
    length = request.META.get("CONTENT_LENGTH") or ""
    if not length and "chunked" in request.headers.get("Transfer-Encoding", "").lower():
        length = _spool(request, limit)
    if length.isdecimal() and int(length) > limit:
        raise TooLarge("The request", limit)


def _spool(request: HttpRequest, limit: int) -> str:
    """Django reads a chunked body as empty. Receive it here, and give the request its length."""
    spool = tempfile.SpooledTemporaryFile(max_size=4 * CHUNK)  # noqa: SIM115 - it lives as long as the request.
    while spool.tell() <= limit and (chunk := request.META["wsgi.input"].read(CHUNK)):
        spool.write(chunk)
    request.META["CONTENT_LENGTH"] = str(spool.tell())
    spool.seek(0)
    request._stream = spool  # type: ignore[assignment]
    return request.META["CONTENT_LENGTH"]

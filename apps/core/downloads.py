"""Replies that are files."""

import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

from django.http import HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header
from django.utils.safestring import mark_safe

from apps.core.scratch import scratch_file
from apps.core.snapshot import snapshot
from apps.core.templatetags.ui import asset_text
from apps.core.transfers import ClientGone, Transfer, transfer_of, wait_for_turn

CHUNK = 256 * 1024
LONGEST_NAME_BYTES = 200
#: Should a browser show the file instead of saving it, nothing in it runs or has our origin.
INERT = {"Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:"}

_FORBIDDEN = re.compile(r'[<>:"/\\|?*]')
_UNSEEN = re.compile(r"[\s\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]+")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_RANGE = re.compile(r"bytes=(\d{0,18})-(\d{0,18})")


def safe_filename(title: str, extension: str = "") -> str:
    """A name that Linux, macOS and Windows all accept."""
    name = _FORBIDDEN.sub("-", _UNSEEN.sub(" ", unicodedata.normalize("NFC", title)).replace('"', "'"))
    name = name.encode()[:LONGEST_NAME_BYTES].decode(errors="ignore").strip(" .") or "Untitled"
    return f"_{name}{extension}" if _DEVICE.fullmatch(name) else name + extension


def download_headers(filename: str, *, inline: bool = False) -> dict[str, str]:
    return {**INERT, "Content-Disposition": content_disposition_header(not inline, filename) or ""}


def standalone_html(title: str, safe_html: str) -> str:
    context = {"title": title, "html": mark_safe(safe_html), "css": mark_safe(asset_text("export.css"))}
    return render_to_string("export.html", context)


def file_response(
    request: HttpRequest, file: IO[bytes], size: int, headers: dict[str, str]
) -> HttpResponseBase:
    """Streams and closes the file, or the one range of it that is asked for. `headers` has its ETag."""
    headers = {**headers, "Accept-Ranges": "bytes", "Cache-Control": "private, no-cache"}
    if headers["ETag"] in request.headers.get("If-None-Match", ""):
        file.close()
        return HttpResponse(status=304, headers=headers)
    unchanged = request.headers.get("If-Range", headers["ETag"]) == headers["ETag"]
    part = _wanted_part(request.headers.get("Range", ""), size) if unchanged else None
    if part is not None and not part:
        file.close()
        return HttpResponse(status=416, headers={"Content-Range": f"bytes */{size}"})
    if part:
        headers["Content-Range"] = f"bytes {part.start}-{part.stop - 1}/{size}"
    sent = part or range(size)
    headers["Content-Length"] = str(len(sent))
    return StreamingHttpResponse(_Chunks(file, sent), status=206 if part else 200, headers=headers)


def built_response(
    request: HttpRequest, build: Callable[[IO[bytes]], Iterable[bytes] | None], headers: dict[str, str]
) -> HttpResponseBase:
    """A download that is made from the database, as it is at one moment.

    `build` writes it to a file first, so that a slow reader holds no transaction, and a failure is an error
    and not a short file. It may return an ending that needs no database, which is made as it is sent.
    """
    if request.method == "HEAD":
        return StreamingHttpResponse([], headers=headers)
    wait_for_turn(request)
    file = scratch_file()
    try:
        with snapshot(), io.BufferedWriter(_WhileWanted(file, transfer_of(request)), CHUNK) as writer:
            ending = build(writer)
        size = file.seek(0, io.SEEK_END)
    except BaseException:
        file.close()
        raise
    length = {"Content-Length": str(size)} if ending is None else {}
    return StreamingHttpResponse(_Chunks(file, range(size), ending or ()), headers=headers | length)


class _WhileWanted(io.FileIO):
    """Writes to the file until the client has gone."""

    def __init__(self, file: IO[bytes], transfer: Transfer | None) -> None:
        super().__init__(file.fileno(), "wb", closefd=False)
        self.transfer = transfer

    def write(self, data: Any) -> int:
        if self.transfer and self.transfer.client_gone:
            raise ClientGone
        return super().write(data)


def _wanted_part(header: str, size: int) -> range | None:
    match = _RANGE.fullmatch(header)
    if not match or not (match[1] or match[2]):
        return None
    if not match[1]:
        return range(max(0, size - int(match[2])), size)
    return range(int(match[1]), min(int(match[2] or size) + 1, size))


class _Chunks:
    """Not a generator, whose `close` would leave the file open if it had never been started."""

    def __init__(self, file: IO[bytes], part: range, ending: Iterable[bytes] = ()) -> None:
        self.file, self.part, self.ending, self.close = file, part, ending, file.close

    def __iter__(self) -> Iterator[bytes]:
        self.file.seek(self.part.start)
        for start in self.part[::CHUNK]:
            yield self.file.read(min(CHUNK, self.part.stop - start))
        yield from self.ending

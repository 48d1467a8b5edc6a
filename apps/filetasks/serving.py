"""A file's bytes, a directory's as a zip, and the start of a text to look at."""

import io
import mimetypes
import os
import posixpath
import re
import stat
import time
import zipfile
from collections.abc import Callable, Iterator
from typing import IO, Any
from urllib.parse import quote, unquote

from django.http import HttpRequest, HttpResponseBase, StreamingHttpResponse

from apps.core.downloads import CHUNK, download_headers, file_response, safe_filename
from apps.core.errors import AppError, Invalid
from apps.core.reading.frontmatter import split_frontmatter
from apps.core.reading.text import decode_text
from apps.filetasks import disk, errors
from apps.filetasks.names import shown
from apps.filetasks.places import Place
from apps.filetasks.walking import Found, Met, walk
from apps.richtext.document import Node
from apps.richtext.links import with_urls
from apps.richtext.markdown.read import from_markdown
from apps.richtext.to_html import to_html

PREVIEW_BYTES = 200_000
LEFT_OUT = "Left out of this zip.txt"
_PDF = "application/pdf"
_ZIP_YEARS = (315_619_200, 4_354_732_800)


def open_file(place: Place) -> tuple[IO[bytes], os.stat_result]:
    if not stat.S_ISREG(place.facts().st_mode):
        raise errors.TypeConflict("The path is not a regular file", path=place.path)
    with place.parent.entered() as parent, errors.about(place.path):
        descriptor, facts = disk.open_file(parent, place.name)
    return os.fdopen(descriptor, "rb"), facts


def media_type(name: str) -> str:
    """Only kinds that a browser shows without running anything. SVG runs nothing under our policy."""
    kind, compression = mimetypes.guess_type(f"a{posixpath.splitext(name)[1]}")
    shows = kind and not compression and (kind == _PDF or kind.startswith(("image/", "audio/", "video/")))
    return kind if kind and shows else "application/octet-stream"


def download(request: HttpRequest, place: Place, *, inline: bool) -> HttpResponseBase:
    if place.is_directory():
        return download_zip(place, lambda found: True)
    return download_file(request, place, *open_file(place), inline=inline)


def download_file(
    request: HttpRequest, place: Place, file: IO[bytes], facts: os.stat_result, *, inline: bool
) -> HttpResponseBase:
    kind = media_type(place.label)
    inline = inline and kind == _PDF
    headers = download_headers(" ".join(place.label.split()), inline=inline)
    headers |= {"Content-Type": kind, "ETag": f'"{facts.st_ino:x}-{facts.st_size:x}-{facts.st_mtime_ns:x}"'}
    if inline:  # Browsers will not start their PDF viewer in a sandbox, and give it an origin of its own.
        headers |= {"Content-Security-Policy": "frame-ancestors 'self'", "X-Frame-Options": "SAMEORIGIN"}
    return file_response(request, file, facts.st_size, headers)


def download_zip(place: Place, wanted: Callable[[Found], bool]) -> HttpResponseBase:
    headers = download_headers(safe_filename(place.label, ".zip"))
    return StreamingHttpResponse(_zipped(place, wanted), content_type="application/zip", headers=headers)


def _download_url(path: str) -> str:
    return f"/api/files/download?path={quote(path)}"


def preview(
    place: Place,
    url_of: Callable[[str], str] = _download_url,
    shown: Callable[[Node], Node] = lambda text: text,
) -> dict[str, Any]:
    """`url_of` gives the address of a path that a Markdown file links to, and `shown` what is shown of it."""
    file, facts = open_file(place)
    with file, errors.about(place.path):
        raw = file.read(PREVIEW_BYTES)
    if truncated := facts.st_size > PREVIEW_BYTES:
        raw = _whole_characters(raw)
    try:
        text = decode_text(raw).text
        is_markdown = place.label.lower().endswith((".md", ".markdown"))
        html = _rendered(text, place, url_of, shown) if is_markdown else None
    except Invalid as error:
        raise errors.TypeConflict(f"It cannot be shown, because {error.message}", path=place.path) from error
    return {"text": text, "html": html, "truncated": truncated}


def _rendered(
    markdown: str, place: Place, url_of: Callable[[str], str], shown: Callable[[Node], Node]
) -> str:
    def beside(url: str) -> str:
        if re.match(r"[a-zA-Z][\w+.-]*:|[/#]", url):
            return url
        path = posixpath.normpath(f"{place.parent.path}/{unquote(url.partition('#')[0])}")
        return url_of(path)

    return to_html(with_urls(shown(from_markdown(split_frontmatter(markdown).body)), beside), None)


def _whole_characters(raw: bytes) -> bytes:
    """Cuts before the last line break, or else before the last ASCII character or start of a UTF-8 one."""
    if b"\0" in raw:
        return raw
    if (end := raw.rfind(b"\n")) > 0:
        return raw[:end]
    return raw.rstrip(bytes(range(0x80, 0xC0)))[:-1]


class _Outbox(io.RawIOBase):
    def __init__(self) -> None:
        self.chunks: list[bytes] = []

    def write(self, data: Any) -> int:
        self.chunks.append(bytes(data))
        return len(data)

    def take(self) -> bytes:
        chunks, self.chunks = self.chunks, []
        return b"".join(chunks)


def _zipped(top: Place, wanted: Callable[[Found], bool]) -> Iterator[bytes]:
    outbox, left_out = _Outbox(), []
    with zipfile.ZipFile(outbox, "w") as archive:
        for found in filter(wanted, walk(top)):
            name = posixpath.join(top.label, shown(found.names))
            if found.how is Met.ENTERING:
                archive.writestr(_info(name.removesuffix("/") + "/", found), b"")
            elif found.how is Met.UNREADABLE:
                left_out.append(f"{name}: {found.problem}\n")
            elif found.how is Met.LEAF:
                try:
                    file, _ = open_file(top.below(found.names))
                except AppError as error:
                    left_out.append(f"{name}: {error.message}\n")
                    continue
                with file, archive.open(_info(name, found), "w") as entry:
                    while chunk := file.read(CHUNK):
                        entry.write(chunk)
                        yield outbox.take()
            yield outbox.take()
        if left_out:
            archive.writestr(LEFT_OUT, "".join(left_out))
    yield outbox.take()


def _info(name: str, found: Found) -> zipfile.ZipInfo:
    seconds = min(max(found.facts.st_mtime, _ZIP_YEARS[0]), _ZIP_YEARS[1])
    # Windows would read a backslash as a separator.
    info = zipfile.ZipInfo(name.replace("\\", "_"), time.gmtime(seconds)[:6])
    info.external_attr, info.file_size = found.facts.st_mode << 16, found.facts.st_size
    info.compress_type = zipfile.ZIP_DEFLATED
    info._compresslevel = 1 if media_type(name) == "application/octet-stream" else 0  # type: ignore[attr-defined]
    return info

"""Attachments' bytes: rows of `{digest, bytes}`, as many in a row as a file needs."""

import base64
import contextlib
import hashlib
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import IO, Any, NamedTuple

from django.core.files import File
from django.core.files.storage import default_storage

from apps.attachments.models import Attachment
from apps.backups.format.columns import binary, text
from apps.core.errors import Invalid
from apps.core.scratch import scratch_file

BLOBS = "blobs"
PART = 384 * 1024


def blob_rows(digests: Iterable[str]) -> Iterator[dict[str, Any]]:
    """A file that is missing or damaged is marked as lost, so that the rest can still be restored."""
    for digest in digests:
        actual = hashlib.sha256()
        with contextlib.suppress(FileNotFoundError), default_storage.open(_stored_name(digest)) as file:
            for part in file.chunks(PART) if file.size else [b""]:
                actual.update(part)
                yield {"digest": digest, "bytes": base64.b64encode(part).decode()}
            if actual.hexdigest() == digest:
                continue
        yield {"digest": digest, "lost": True}


class Blob(NamedTuple):
    start: int
    size: int
    head: bytes


class Blobs:
    """A digest is in `found` only if bytes in the file hash to it: naming a stored file does not fetch it."""

    def __init__(self, stack: contextlib.ExitStack) -> None:
        self.file = stack.enter_context(scratch_file())
        self.found: dict[str, Blob] = {}
        self.lost: set[str] = set()
        self.used: set[str] = set()

    def read(self, rows: Iterable[dict[str, Any]]) -> None:
        for digest, parts in groupby(rows, lambda row: text(row.get("digest"), 64)):
            start, actual, head = self.file.tell(), hashlib.sha256(), b""
            for part in parts:
                if part.get("lost") is True:
                    self.lost.add(digest)
                    continue
                self.file.write(content := binary(part.get("bytes")))
                actual.update(content)
                head += content[: 32 - len(head)]
            if actual.hexdigest() == digest:
                self.found[digest] = Blob(start, self.file.tell() - start, head)
            elif digest not in self.lost:
                raise Invalid(f"The bytes of {digest} are damaged: they have another digest.")

    def store(self) -> None:
        """Should the restore then fail, the attachments' sweep removes them."""
        for digest in self.used:
            default_storage.save(_stored_name(digest), _Slice(self.file, self.found[digest]))


class _Slice(File):
    def __init__(self, file: IO[bytes], blob: Blob) -> None:
        super().__init__(file, "blob")
        self.blob = blob

    def chunks(self, chunk_size: int | None = None) -> Iterator[bytes]:
        self.seek(self.blob.start)
        for done in range(0, self.blob.size, PART):
            yield self.read(min(PART, self.blob.size - done))


def _stored_name(digest: str) -> str:
    return Attachment(digest=digest).stored_name

"""An upload's files as one set, whether it is a zip or a zip of zips."""

import contextlib
import posixpath
import re
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from apps.core.errors import Invalid, TooMany
from apps.core.reading.zips import Archive, Entry, check_limits
from apps.imports import manifest
from apps.imports.reading import notion
from apps.imports.report import Report

MOST_PARTS = 200
DEEPEST_PART = 2

_PART = re.compile(r"\bPart-\d+\.zip$", re.IGNORECASE)


@dataclass(eq=False, slots=True)
class Source:
    path: str
    archive: Archive
    entry: Entry

    def read(self, limit: int) -> bytes:
        return self.archive.read(self.entry, limit)


class Bundle:
    def __init__(self, file: IO[bytes], report: Report, parts: contextlib.ExitStack) -> None:
        self.report, self._parts = report, parts
        self.sources: list[Source] = []
        self.manifest = manifest.Manifest()
        self._archives: list[Archive] = []
        self._seen: dict[tuple[str, int, int], Archive] = {}
        self._add(Archive(file), "", 0)
        if not self.sources:
            failure = next(iter(report.notes["failed"]), None)
            cause = f"{failure['file']}: {failure['message']}" if failure else "it is empty"
            raise Invalid(f"Nothing in the zip can be imported ({cause})")

    def _add(self, archive: Archive, prefix: str, depth: int) -> None:
        self._archives.append(archive)
        check_limits(self._archives)
        if archive.guessed_encoding:
            self.report.warn(
                prefix or "The zip", f"its names are not UTF-8, and were read as {archive.guessed_encoding}"
            )
        only_zips = all(entry.path.lower().endswith(".zip") for entry in archive.entries)
        is_export = any(posixpath.basename(entry.path) == manifest.NAME for entry in archive.entries)
        for entry in archive.entries:
            source = Source(notion.without_wrapper(prefix + entry.path), archive, entry)
            try:
                if entry.problem:
                    raise Invalid(entry.problem)
                if posixpath.basename(entry.path) == manifest.NAME:
                    self._read_manifest(source)
                elif depth < DEEPEST_PART and not is_export and (only_zips or _PART.search(entry.path)):
                    self._unpack(source, depth + 1)
                # Each part of an export may repeat a file.
                elif (
                    self._seen.setdefault((source.path, entry.info.CRC, entry.info.file_size), archive)
                    is archive
                ):
                    self.sources.append(source)
            except Invalid as error:
                self.report.fail(source.path, error.message)

    def _read_manifest(self, source: Source) -> None:
        try:
            self.manifest.add(source.read(manifest.LARGEST), source.path.removesuffix(manifest.NAME))
        except (Invalid, TooMany) as error:
            self.report.warn(source.path, f"{error.message}, so the pages were read as plain Markdown")

    def _unpack(self, source: Source, depth: int) -> None:
        if len(self._archives) > MOST_PARTS:
            raise TooMany(f"The upload holds more than the limit of {MOST_PARTS} zips")
        part = self._parts.enter_context(tempfile.TemporaryFile())  # noqa: SIM115 - the stack closes it.
        source.archive.copy(source.entry, part)
        folder = posixpath.dirname(source.path) if _PART.search(source.path) else source.path[: -len(".zip")]
        self._add(Archive(part), folder and f"{folder}/", depth)


@contextlib.contextmanager
def open_bundle(file: IO[bytes], report: Report) -> Iterator[Bundle]:
    """Raises Invalid if nothing in it can be read, and TooMany past the limits."""
    with contextlib.ExitStack() as parts:
        yield Bundle(file, report, parts)

"""The parts of an xlsx file, found by their relationships. Namespaces are ignored, as Strict has its own."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse  # type: ignore[import-untyped]
from django.conf import settings

from apps.core.errors import Invalid, TooLarge
from apps.core.reading.zips import Archive

#: XML is about this many times the size of the same table as CSV.
UNPACKED_FACTOR = 8
USUAL_WORKBOOK = "xl/workbook.xml"


class Relationship(NamedTuple):
    #: The last word of its type, like "worksheet".
    kind: str
    #: A part's path, or a link's address.
    target: str


class Package:
    def __init__(self, raw: bytes) -> None:
        entries = Archive(io.BytesIO(raw)).entries
        most = settings.MAX_TABLE_BYTES * UNPACKED_FACTOR
        if sum(entry.info.file_size for entry in entries) > most:
            raise TooLarge("Unpacked, the workbook", most)
        if problem := next((entry.problem for entry in entries if entry.problem), None):
            raise Invalid(f"A part of the workbook cannot be read: {problem}")
        self._zip = zipfile.ZipFile(io.BytesIO(raw))
        self._parts = {_comparable(entry.path): entry.info for entry in entries}

    def __contains__(self, part: str) -> bool:
        return _comparable(part) in self._parts

    def main_part(self) -> str:
        return self.related("", "officeDocument") or USUAL_WORKBOOK

    def elements(self, part: str, *names: str) -> Iterator[Element]:
        """Streams those of these names. Each is whole, and is emptied when the next is asked for."""
        if part not in self:
            raise Invalid(f"The workbook is damaged (its part {part[:100]} is missing)")
        with self._zip.open(self._parts[_comparable(part)]) as source:
            local: dict[str, str] = {}
            for _, element in iterparse(source):
                tag = element.tag
                element.tag = local.get(tag) or local.setdefault(tag, tag.rpartition("}")[2])
                if element.tag in names:
                    yield element
                    element.clear()

    def relationships(self, part: str) -> dict[str, Relationship]:
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        found = {}
        for element in self.elements(listing, "Relationship") if listing in self else ():
            kind, target = element.get("Type", "").rpartition("/")[2], element.get("Target", "")
            if kind != "hyperlink":
                target = posixpath.normpath(posixpath.join("/", folder, target.replace("\\", "/"))).lstrip(
                    "/"
                )
            found[element.get("Id", "")] = Relationship(kind, target)
        return found

    def related(self, part: str, kind: str) -> str | None:
        return next((each.target for each in self.relationships(part).values() if each.kind == kind), None)


def relationship_id(element: Element) -> str:
    return next((value for name, value in element.items() if name.endswith("}id")), "")


def _comparable(part: str) -> str:
    return unquote(part).lower()

"""Turns the entries of zips into documents and assets, one at a time. Nothing here touches the database."""

import hashlib
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.core.files.base import ContentFile

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.attachments.services import store
from apps.core.errors import Invalid, TooMany
from apps.core.names import LONGEST_NAME, clean_name
from apps.core.reading.frontmatter import Split, split_frontmatter
from apps.core.reading.text import decode_text
from apps.core.reading.zips import Archive, Entry
from apps.core.trees import check_depth
from apps.documents.models import Format, Revision
from apps.documents.services import texts
from apps.documents.services.assets import LONGEST_PATH
from apps.documents.transfer.manifest import Manifest, is_manifest
from apps.documents.transfer.report import Report

FolderPath = tuple[str, ...]

_MARKDOWN = re.compile(r"\.(md|markdown)$", re.IGNORECASE)
_KEPT = re.compile(r"\.(png|jpe?g|gif|webp|avif|bmp|svg|tiff?|heic|ico|pdf)$", re.IGNORECASE)


@dataclass
class NewDocument:
    folder: FolderPath
    name: str
    extension: str
    text: Revision


@dataclass
class NewAsset:
    path: str
    attachment: Attachment


Item = NewDocument | NewAsset | FolderPath


class Unpacker:
    """One serves a whole request, so that names are unique across its zips."""

    def __init__(self, actor: User, report: Report) -> None:
        self.actor, self.report = actor, report
        #: For each document's place, the zip that it came from and its digest.
        self.taken: dict[tuple[FolderPath, str], tuple[Archive, str]] = {}
        self.copies: dict[tuple[FolderPath, str], int] = {}

    def items(self, archive: Archive, manifest: Manifest) -> Iterator[Item]:
        for folder in manifest.folders:
            try:
                yield _folder_path(folder)
            except Invalid as error:
                self.report.fail(folder, error.message)
        for entry in archive.entries:
            facts = manifest.files.get(entry.path, {})
            kind = facts.get("kind") or _kind_of(entry.path)
            try:
                if kind == "attachment":
                    yield self._asset(archive, entry, facts.get("path", entry.path))
                elif kind:
                    yield self._unique(archive, entry, self._document(archive, entry, facts))
                elif not is_manifest(entry.path):
                    nested = (
                        entry.path.lower().endswith(".zip")
                        and "it is a zip inside the zip: import it by itself"
                    )
                    self.report.skip(entry.path, entry.problem or nested or "it is not a Markdown file")
            except (Invalid, TooMany) as error:
                (self.report.skip if kind == "attachment" else self.report.fail)(entry.path, error.message)

    def _asset(self, archive: Archive, entry: Entry, path: str) -> NewAsset:
        content = archive.read(entry, settings.MAX_ATTACHMENT_BYTES)
        folder, name = posixpath.split(path)
        path = "/".join([*_folder_path(folder), _name(name, "file")])
        if len(path.encode()) > LONGEST_PATH:
            raise Invalid(f"its path is longer than {LONGEST_PATH} bytes")
        asset = NewAsset(path, store(actor=self.actor, file=ContentFile(content, name)))
        self.report.skip(entry.path, "it is not a document, and is kept as an attachment")
        return asset

    def _document(self, archive: Archive, entry: Entry, facts: dict[str, Any]) -> NewDocument:
        raw = archive.read(entry, settings.MAX_MARKDOWN_BYTES)
        format = facts.get("kind", Format.MARKDOWN)
        decoded = decode_text(raw)
        if decoded.guessed:
            self.report.warn(entry.path, f"it is not UTF-8, and was read as {decoded.encoding}")
        is_utf8 = decoded.encoding == "utf-8"
        if (
            is_utf8
            and "body_at" in facts
            and facts.get("sha256") == hashlib.sha256(raw).hexdigest()
            and b"\0" not in raw
        ):
            head, body = raw.decode()[: facts["body_at"]], raw.decode()[facts["body_at"] :]
            split = Split(head, body, split_frontmatter(head).metadata)
        else:
            split = (
                split_frontmatter(decoded.text) if format == Format.MARKDOWN else Split("", decoded.text, {})
            )
        if split.warning:
            self.report.warn(entry.path, split.warning)
        original = raw if is_utf8 and raw != (split.frontmatter + split.body).encode() else None
        text = texts.prepare(
            split.body, format, frontmatter=split.frontmatter, metadata=split.metadata, original=original
        )

        folder, name = posixpath.split(facts.get("path") or entry.path)
        if not facts:
            stem = _MARKDOWN.sub("", name)
            name = _stated(split.metadata, "name") or (stem if stem.strip() not in ("", ".", "..") else name)
            folder = _stated(split.metadata, "folder") or folder
        extension = _MARKDOWN.search(entry.path)
        return NewDocument(
            _folder_path(folder), _name(name, "document"), extension[0] if extension else "", text
        )

    def _unique(self, archive: Archive, entry: Entry, document: NewDocument) -> NewDocument:
        """The numbering depends on the zips alone, so importing them again finds the same documents."""
        wanted, digest = (document.folder, document.name), texts.digest_of(document.text)
        earlier = self.taken.get(wanted)
        if earlier and (earlier[0] is archive or earlier[1] != digest):
            while (document.folder, document.name) in self.taken:
                self.copies[wanted] = self.copies.get(wanted, 1) + 1
                document.name = f"{wanted[1][: LONGEST_NAME - 10]} ({self.copies[wanted]})"
            self.report.warn(
                entry.path, f"another file is also named '{wanted[1]}', so this one is '{document.name}'"
            )
        self.taken[document.folder, document.name] = archive, digest
        return document


def _kind_of(path: str) -> str | None:
    return "markdown" if _MARKDOWN.search(path) else "attachment" if _KEPT.search(path) else None


def _stated(metadata: dict[str, Any], key: str) -> str:
    value = metadata.get(key)
    return value.strip() if isinstance(value, str) else ""


def _name(name: str, what: str) -> str:
    return clean_name(re.sub(r"[\x00-\x1f\x7f]+", " ", name).replace("/", "-"), what)


def _folder_path(path: str) -> FolderPath:
    names = tuple(_name(part, "folder") for part in path.split("/") if part.strip() not in ("", "."))
    check_depth(len(names) - 1, "folders")
    return names

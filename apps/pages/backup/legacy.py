"""Reads version 1.0.0, which holds only pages, as rows of the present format."""

import contextlib
import json
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from functools import partial
from typing import Any

from apps.backups.format.catalogue import TABLES
from apps.backups.format.columns import ME
from apps.backups.restoring.links import relinked
from apps.backups.restoring.mending import Warnings
from apps.backups.restoring.reading import Upload
from apps.core import jsontext
from apps.core.errors import Invalid
from apps.core.ids import is_ulid, new_ulid
from apps.links.models import Link
from apps.pages.models import UNTITLED
from apps.richtext.document import InvalidDocument, Node, empty_document, validate

VERSION = "1.0.0"
REQUIRED = ("workspaces", "pages")
NAMES = (*REQUIRED, "pageVersions", "favorites", "tags", "pageTags", "publicShares", "recentViews")
_IDS = ("id", "workspaceId", "parentId", "pageId", "tagId")
#: What rows of these tables cannot repeat. The file may be several people's, who each have a favourite.
_ONCE = {
    **dict.fromkeys(("favorites", "recentViews", "publicShares"), ("pageId",)),
    "tags": ("workspaceId", "name"),
    "pageTags": ("pageId", "tagId"),
}
_ASSUMED = {"pageVersions": {"automatic": False, "title": UNTITLED, "content": empty_document()}}


class Legacy:
    """Another program wrote the file, from a database that may have had no constraints."""

    def __init__(self, upload: Upload, warnings: Warnings) -> None:
        self.upload, self.warnings = upload, warnings
        #: Ids that are not ULIDs, with the ones that they get.
        self.ids: dict[str, str] = {}
        #: The workspace of each page and each tag, by the key that names such a row.
        self.homes: dict[str, dict[str, Any]] = {"pageId": {}, "tagId": {}}
        #: Tags that have an earlier one's name, with its id.
        self.twins: dict[str, Any] = {}
        with contextlib.suppress(Invalid):  # It comes up again with the row's number.
            for row in upload.rows("pages"):
                self.homes["pageId"][str(self._ulid(row.get("id")))] = self._ulid(row.get("workspaceId"))

    def rows(self, name: str) -> Iterator[dict[str, Any]]:
        if name not in NAMES:
            return
        seen: dict[str, Any] = {}
        for number, given in enumerate(self.upload.rows(name)):
            row = self._converted(name, given)
            warn = partial(self.warnings.add, name, number, given)
            if name in _ONCE:
                if (what := str([row.get(key) for key in _ONCE[name]])) in seen:
                    if name == "tags":
                        self.twins[str(row.get("id"))] = seen[what]
                    continue
                seen[what] = row.get("id")
            if name == "tags":
                self.homes["tagId"][str(row.get("id"))] = row.get("workspaceId")
            if key := self._leading_nowhere(row):
                warn(key, "The row was left out")
                continue
            self._mend(row, warn)
            yield row

    def _leading_nowhere(self, row: dict[str, Any]) -> str | None:
        homes = {key: self.homes[key].get(str(row[key])) for key in self.homes if key in row}
        if "tagId" in homes and homes.get("pageId") not in (None, homes["tagId"]):
            return "tagId"
        return next((key for key, home in homes.items() if home is None), None)

    def _mend(self, row: dict[str, Any], warn: Callable[[str, str], None]) -> None:
        """Whatever may hold words is kept."""
        if "parentId" in row and str(row["parentId"]) not in self.homes["pageId"]:
            del row["parentId"]
            warn("parentId", "The page is at the top level")
        if not isinstance(row.get("properties", {}), dict):
            row["properties"] = {"properties": row["properties"]}
            warn("properties", "It was kept as one property")
        if "content" in row and not _is_document(row["content"]):
            row["content"] = _as_document(row["content"])
            warn("content", "What it holds was put in the page as it is")

    def _converted(self, name: str, given: dict[str, Any]) -> dict[str, Any]:
        known = {key for _, key, _ in TABLES[name].written}
        given = {**given, "trashedAt": given.get("deletedAt"), "createdBy": ME, "updatedBy": ME}
        if name == "publicShares":  # Its id there is the one in its address.
            given["hasPassword"] = bool(given.get("password") or given.get("passwordHash"))
            live = Link.objects.filter(token=str(given.get("id"))).values_list("pk", flat=True)
            given["id"] = live.first() or given.get("id")
        row = {key: self._value(key, value) for key, value in given.items() if key in known}
        return _ASSUMED.get(name, {}) | {key: value for key, value in row.items() if value not in (None, "")}

    def _value(self, key: str, value: Any) -> Any:
        """Rows that come straight from SQLite have JSON as text, and times and flags as numbers."""
        if key in _IDS:
            ulid = self._ulid(value)
            return self.twins.get(str(ulid), ulid) if key == "tagId" else ulid
        if key in ("content", "properties"):
            if isinstance(value, str):
                with contextlib.suppress(Invalid):
                    value = jsontext.parse(value.encode())
            return None if value in ({}, []) else relinked(value, self.ids)
        if key == "position" and type(value) is float and abs(value) < 2**30:
            return round(value)
        if key in ("isTemplate", "allowEditing") and value in (0, 1):
            return bool(value)
        if key.endswith("At") and type(value) in (int, float) and 0 <= value < 10**14:
            return datetime.fromtimestamp(value / 1000 if value > 10**11 else value, UTC).isoformat()
        return value

    def _ulid(self, value: Any) -> Any:
        if not value or type(value) not in (str, int) or is_ulid(str(value)):
            return value
        return self.ids.setdefault(str(value), new_ulid())


def _is_document(content: Any) -> bool:
    try:
        validate(content)
    except InvalidDocument:
        return False
    return True


def _as_document(content: Any) -> Node:
    """Blocks that lack their `doc` get one. Text becomes paragraphs, and any other JSON is shown as code."""
    if isinstance(content, str):
        lines = filter(str.strip, content.splitlines())
        return {"type": "doc", "content": [_text_block("paragraph", line) for line in lines]}
    blocks = {"type": "doc", "content": content if isinstance(content, list) else [content]}
    if _is_document(blocks):
        return blocks
    return {"type": "doc", "content": [_text_block("codeBlock", json.dumps(content, ensure_ascii=False))]}


def _text_block(kind: str, text: str) -> Node:
    return {"type": kind, "content": [{"type": "text", "text": text}]}

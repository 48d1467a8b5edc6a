"""Reads version 1.0.0, which holds only pages, as rows of the present format."""

import contextlib
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from apps.backups.format.catalogue import TABLES
from apps.backups.format.columns import ME
from apps.backups.restoring.links import relinked
from apps.backups.restoring.reading import Upload
from apps.core import jsontext
from apps.core.errors import Invalid
from apps.core.ids import is_ulid, new_ulid
from apps.pages.models import UNTITLED, Share
from apps.richtext.document import empty_document

VERSION = "1.0.0"
REQUIRED = ("workspaces", "pages")
NAMES = (*REQUIRED, "pageVersions", "favorites", "tags", "pageTags", "publicShares", "recentViews")
_IDS = ("id", "workspaceId", "parentId", "pageId", "tagId")
_ASSUMED = {"pageVersions": {"automatic": False, "title": UNTITLED, "content": empty_document()}}


class Legacy:
    def __init__(self, upload: Upload) -> None:
        self.upload = upload
        #: Ids that are not ULIDs, with the ones that they get.
        self.ids: dict[str, str] = {}
        with contextlib.suppress(Invalid):  # It comes up again with the row's number.
            for row in upload.rows("pages"):
                self._ulid(row.get("id"))

    def rows(self, name: str) -> Iterator[dict[str, Any]]:
        if name not in NAMES:
            return
        seen = set()
        for given in self.upload.rows(name):
            row = self._converted(name, given)
            if name in ("favorites", "recentViews", "publicShares"):  # The file may be several people's.
                if str(row.get("pageId")) in seen:
                    continue
                seen.add(str(row.get("pageId")))
            yield row

    def _converted(self, name: str, given: dict[str, Any]) -> dict[str, Any]:
        known = {key for _, key, _ in TABLES[name].written}
        given = {**given, "trashedAt": given.get("deletedAt"), "createdBy": ME, "updatedBy": ME}
        if name == "publicShares":  # Its id there is the one in its address.
            given["hasPassword"] = bool(given.get("password") or given.get("passwordHash"))
            live = Share.objects.filter(token=str(given.get("id"))).values_list("pk", flat=True)
            given["id"] = live.first() or given.get("id")
        row = {key: self._value(key, value) for key, value in given.items() if key in known}
        return _ASSUMED.get(name, {}) | {key: value for key, value in row.items() if value not in (None, "")}

    def _value(self, key: str, value: Any) -> Any:
        """Rows that come straight from SQLite have JSON as text, and times and flags as numbers."""
        if key in _IDS:
            return self._ulid(value)
        if key in ("content", "properties"):
            parsed = jsontext.parse(value.encode()) if value and isinstance(value, str) else value
            return None if parsed == {} else relinked(parsed, self.ids)
        if key in ("isTemplate", "allowEditing") and value in (0, 1):
            return bool(value)
        if key.endswith("At") and type(value) in (int, float) and 0 <= value < 10**14:
            return datetime.fromtimestamp(value / 1000 if value > 10**11 else value, UTC).isoformat()
        return value

    def _ulid(self, value: Any) -> Any:
        if not value or type(value) not in (str, int) or is_ulid(str(value)):
            return value
        return self.ids.setdefault(str(value), new_ulid())

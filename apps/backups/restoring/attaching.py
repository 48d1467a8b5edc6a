"""Lets restored texts hold the attachments that they name, where the file has no row that says so."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from apps.attachments.holding import hold_for_members
from apps.attachments.references import referenced_ids
from apps.backups.format.table import Row, Table

#: For each table with text: the kind of thing that holds for it, and the column that leads to that thing.
HOLDERS = {
    "pages": ("page", "id"),
    "pageVersions": ("page", "page_id"),
    "comments": ("page", "thread_id"),
    "documentRevisions": ("document", "document_uuid"),
    "lists": ("list", "id"),
    "listRows": ("list", "list_id"),
}


class Named:
    """It takes rows that have the file's ids, and whose links have been rewritten."""

    def __init__(self, new_id: Callable[[Any], Any]) -> None:
        self.new_id = new_id
        self.unlinked: dict[tuple[str, str], set[str]] = defaultdict(set)
        self.linked: dict[tuple[str, str], set[str]] = defaultdict(set)
        self.in_file: set[str] = set()
        self.page_of_thread: dict[str, str] = {}

    def note(self, table: Table, row: Row) -> None:
        if table.name == "attachments":
            self.in_file.add(self.new_id(row["id"]))
        elif table.name == "pageAttachments":
            self.linked["page", self.new_id(row["page_id"])].add(self.new_id(row["attachment_id"]))
        elif table.name == "commentThreads":
            self.page_of_thread[row["id"]] = row["page_id"]
        elif table.name in HOLDERS:
            texts = (row[name] for name, _, column in table.written if column.links)
            if ids := referenced_ids(*(text for text in texts if not isinstance(text, bytes))):
                kind, column = HOLDERS[table.name]
                key = self.page_of_thread[row[column]] if column == "thread_id" else row[column]
                self.unlinked[kind, self.new_id(key)] |= ids

    def hold(self) -> None:
        """Once the rows are in. The restorer is the only member of all of them."""
        for place, ids in self.unlinked.items():
            if missing := ids - self.linked[place]:
                hold_for_members(*place, missing, theirs=self.in_file)

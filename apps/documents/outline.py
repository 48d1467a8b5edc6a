"""A version's whole tree in reading order, from two queries that read no text."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple
from uuid import UUID

from apps.core.errors import NotFound
from apps.core.ids import parse_uuid
from apps.core.names import natural_order
from apps.documents.models import Document
from apps.folders.models import ROOT, Folder


class Leaf(NamedTuple):
    uuid: UUID
    parent: UUID
    name: str
    format: str
    word_count: int
    updated_at: datetime
    text_id: int


@dataclass
class Branch:
    uuid: UUID
    parent: UUID
    name: str
    created_at: datetime | None = None
    folders: list["Branch"] = field(default_factory=list)
    documents: list[Leaf] = field(default_factory=list)
    #: These cover everything below it.
    word_count: int = 0
    document_count: int = 0

    def children(self) -> list["Branch | Leaf"]:
        """Folders and documents together, by name, so that numbering them sets the order."""
        both: list[Branch | Leaf] = [*self.documents, *self.folders]
        return sorted(both, key=lambda child: natural_order(child.name))

    def walk(self, prefix: str = "") -> Iterator[tuple[str, "Branch | Leaf"]]:
        """Everything below it, with its path from here."""
        for child in self.children():
            yield prefix + child.name, child
            if isinstance(child, Branch):
                yield from child.walk(f"{prefix}{child.name}/")

    def _total(self) -> None:
        for folder in self.folders:
            folder._total()
        self.word_count = sum(leaf.word_count for leaf in self.documents) + sum(
            f.word_count for f in self.folders
        )
        self.document_count = len(self.documents) + sum(folder.document_count for folder in self.folders)


class Outline:
    def __init__(self, tree_id: int) -> None:
        self.top = Branch(ROOT, ROOT, "")
        folders = Folder.objects.filter(tree=tree_id).values_list("uuid", "parent", "name", "created_at")
        self.branches = {ROOT: self.top, **{row[0]: Branch(*row) for row in folders}}
        # A row whose folder was made between the two queries is left for the next reading.
        for branch in self.branches.values():
            if branch is not self.top and branch.parent in self.branches:
                self.branches[branch.parent].folders.append(branch)
        for leaf in map(Leaf._make, Document.objects.filter(tree=tree_id).values_list(*Leaf._fields)):
            if leaf.parent in self.branches:
                self.branches[leaf.parent].documents.append(leaf)
        self.top._total()

    def branch(self, folder_id: str | None) -> Branch:
        if branch := self.branches.get(parse_uuid(folder_id or ROOT)):
            return branch
        raise NotFound("folder not found")

    def documents(self) -> dict[str, Leaf]:
        return {path: item for path, item in self.top.walk() if isinstance(item, Leaf)}

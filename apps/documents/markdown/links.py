"""Finds what a link in a document means, as Obsidian and other Markdown tools would."""

import posixpath
import re
import unicodedata
from functools import cached_property

from apps.attachments.models import Attachment
from apps.core.reading.targets import Targets
from apps.documents.models import Asset, Document
from apps.documents.outline import Leaf, Outline
from apps.folders.access import path_of

_EXTENSION = re.compile(r"\.(md|markdown|html)$", re.IGNORECASE)


class Links:
    """Reads the tree only if a document turns out to have links."""

    def __init__(self, tree_id: int, outline: Outline | None = None) -> None:
        self.tree_id, self.outline = tree_id, outline

    @cached_property
    def _documents(self) -> Targets[Leaf]:
        return Targets((self.outline or Outline(self.tree_id)).documents())

    @cached_property
    def _assets(self) -> Targets[Attachment]:
        assets = Asset.objects.filter(tree=self.tree_id).select_related("attachment")
        return Targets({asset.path: asset.attachment for asset in assets})

    def find(self, link: str, folder: str) -> Leaf | Attachment | None:
        stem = _EXTENSION.sub("", link)
        found = self._assets.find(link, folder) or self._documents.find(stem, folder)
        return found or self._renamed.get(name_key(link))

    def text_of(self, leaf: Leaf) -> tuple[str, str]:
        """A document's text and its path."""
        found = Document.objects.filter(tree=self.tree_id, uuid=leaf.uuid).select_related("text").first()
        return (found.text.content, path_of(found)) if found else ("", "")

    @cached_property
    def _renamed(self) -> dict[str, Leaf]:
        rows = Document.objects.filter(tree=self.tree_id).exclude(former_names=[]).order_by("updated_at")
        named = rows.values_list("former_names", *Leaf._fields)
        return {name_key(name): Leaf._make(leaf) for names, *leaf in named for name in names}


def name_key(link: str) -> str:
    """What a link and the name that it means have in common."""
    return unicodedata.normalize("NFC", _EXTENSION.sub("", posixpath.basename(link))).casefold()

"""Finds what a link in a document means, as Obsidian and other Markdown tools would."""

import re
from functools import cached_property

from apps.attachments.models import Attachment
from apps.core.reading.targets import Targets
from apps.documents.models import Asset
from apps.documents.outline import Leaf, Outline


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
        stem = re.sub(r"\.(md|markdown|html)$", "", link, flags=re.IGNORECASE)
        return self._assets.find(link, folder) or self._documents.find(stem, folder)

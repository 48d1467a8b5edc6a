"""A project's documents, folders and drafts in the one trash."""

from apps.accounts.models import User
from apps.documents.models import Document
from apps.documents.services import removing, restoring
from apps.folders.models import Folder
from apps.projects.models import TrashedTree
from apps.projects.trashing import TreeTrash
from apps.trash.kinds import Part, Restored
from apps.trash.models import Item


class _Purged(TreeTrash):
    def purge(self, actor: User | None, item: Item) -> None:
        removing.purge_tree(self.kept(item))


class DocumentTrash(_Purged):
    takes = "the history and comments that no other draft shares"

    def bring_back(self, kept: TrashedTree) -> Restored:
        return restoring.restore_part(kept, Document)


class FolderKind(_Purged, Part):
    name, icon = "folder", "folder"

    def bring_back(self, kept: TrashedTree) -> Restored:
        return restoring.restore_part(kept, Folder)


class DraftKind(_Purged, Part):
    name, icon, takes = "draft", "layers", DocumentTrash.takes

    def bring_back(self, kept: TrashedTree) -> Restored:
        return restoring.restore_draft(kept)

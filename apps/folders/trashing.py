"""Takes a folder or document out of a version's tree, and finds its place again. Callers are `writing`."""

from uuid import UUID

from django.conf import settings

from apps.accounts.models import User
from apps.folders.access import lineage
from apps.folders.models import ROOT, Folder, TreeItem
from apps.projects.models import TrashedTree, Tree, Version
from apps.projects.trashing import trash_tree
from apps.trash.models import Item


def set_aside(actor: User, version: Version, top: TreeItem, contents: str = "") -> tuple[Item, int]:
    """Moves the row to the top of a tree of its own, and gives that tree's id for what goes along."""
    tree = Tree.objects.create(project=version.project)
    above = [[str(folder.uuid), folder.name] for folder in lineage(version.tree_id, top.parent)]
    type(top)._default_manager.filter(pk=top.pk).update(tree=tree, parent=ROOT)
    kind = top._meta.model_name
    item = trash_tree(actor, version, tree.pk, type=kind, title=top.name, above=above, contents=contents)
    return item, tree.pk


def nearest_place(kept: TrashedTree, tree_id: int, levels: int) -> tuple[list[Folder], bool]:
    """The folders down to where something with this many levels of folders can return, and if it was there.

    A folder that has gone is stood in for by one of its name in its place.
    """
    folders = Folder.objects.filter(tree=tree_id)
    uuids = [UUID(uuid) for uuid, _ in kept.above]
    left = set(folders.filter(uuid__in=uuids).values_list("uuid", flat=True))
    found = max((number for number, uuid in enumerate(uuids, 1) if uuid in left), default=0)
    line = lineage(tree_id, uuids[found - 1]) if found else []
    for _, name in kept.above[found:]:
        if not (namesake := folders.filter(parent=line[-1].uuid if line else ROOT, name=name).first()):
            break
        line.append(namesake)
        found += 1
    fitting = line[: max(settings.MAX_TREE_DEPTH - levels, 0)]
    return fitting, found == len(uuids) and fitting == line

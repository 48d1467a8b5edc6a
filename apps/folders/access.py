"""Finding things in a version's tree. Whoever has the version may see them."""

from typing import TypeVar
from uuid import UUID

from django.db.models import QuerySet

from apps.core.errors import NotFound
from apps.core.ids import parse_uuid
from apps.folders.models import ROOT, Folder, TreeItem
from apps.projects.models import Version

Item = TypeVar("Item", bound=TreeItem)

# Each stops at a depth, so that it ends even in a damaged tree.
_WALK = """
WITH RECURSIVE walk(id, uuid, parent, name, steps) AS (
    SELECT id, uuid, parent, name, 0 FROM folders_folder WHERE tree_id = %s AND uuid = %s
    UNION ALL
    SELECT next.id, next.uuid, next.parent, next.name, steps + 1 FROM walk
    JOIN folders_folder next ON next.tree_id = %s AND {link} WHERE steps < 1000
) SELECT * FROM walk ORDER BY steps DESC
"""


def item_in(version: Version, rows: QuerySet[Item], uuid: str | UUID) -> Item:
    for item in rows.filter(tree=version.tree_id, uuid=parse_uuid(uuid)):
        return item
    raise NotFound(f"{rows.model._meta.model_name} not found")


def folder_in(version: Version, uuid: str | UUID) -> Folder:
    return item_in(version, Folder.objects.all(), uuid)


def parent_named(version: Version, folder_id: str | None) -> UUID:
    """An empty id is the top."""
    return folder_in(version, folder_id).uuid if folder_id else ROOT


def lineage(tree_id: int, folder: UUID) -> list[Folder]:
    """The folder and its ancestors, from the top down."""
    return [] if folder == ROOT else _walk(tree_id, folder, "next.uuid = walk.parent")


def subtree(tree_id: int, folder: UUID) -> list[Folder]:
    """The folder and those below it, deepest first. Each has `steps`, its distance from the folder."""
    return _walk(tree_id, folder, "next.parent = walk.uuid")


def _walk(tree_id: int, folder: UUID, link: str) -> list[Folder]:
    return list(Folder.objects.raw(_WALK.format(link=link), [tree_id, folder.hex, tree_id]))


def path_of(item: TreeItem) -> str:
    return "/".join([*(folder.name for folder in lineage(item.tree_id, item.parent)), item.name])


def folder_paths(tree_id: int) -> dict[UUID, str]:
    """Each folder's path with a slash after it, and "" for the top."""
    children: dict[UUID, list[tuple[UUID, str]]] = {}
    for uuid, parent, name in Folder.objects.filter(tree=tree_id).values_list("uuid", "parent", "name"):
        children.setdefault(parent, []).append((uuid, name))
    paths, waiting = {ROOT: ""}, [ROOT]
    while waiting:
        for uuid, name in children.pop(parent := waiting.pop(), ()):
            paths[uuid] = f"{paths[parent]}{name}/"
            waiting.append(uuid)
    return paths

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.errors import Conflict, Duplicate, Invalid
from apps.core.names import clean_name
from apps.core.trees import check_depth
from apps.folders.access import folder_in, lineage, parent_named, path_of, subtree
from apps.folders.models import ROOT, Folder, TreeItem
from apps.folders.paths import parse_path, require_plain
from apps.folders.trashing import set_aside
from apps.projects.models import Version
from apps.projects.services import writing
from apps.trash.models import Item


@dataclass(frozen=True)
class Contents:
    """An app that keeps things in folders registers one of these."""

    model: type[TreeItem]
    #: Told a tree's id, and a folder's old and new path.
    on_move: Callable[[int, str, str], None]


contents: list[Contents] = []


def new_item_fields(actor: User, version: Version, parent: UUID, name: str) -> dict[str, Any]:
    now = version.updated_at
    return {
        "tree_id": version.tree_id,
        "parent": parent,
        "name": name,
        "created_by": actor,
        "created_at": now,
        "updated_at": now,
    }


def require_free_name(item: TreeItem) -> None:
    model, kind = type(item), str(item._meta.model_name)
    siblings = model._default_manager.filter(tree=item.tree_id, parent=item.parent, name=item.name)
    for other in siblings.exclude(uuid=item.uuid).values_list("uuid", flat=True):
        raise Duplicate(f"{kind} '{item.name}' already exists in this location", kind, other)


def ensure_folders(actor: User, version: Version, parent: UUID, names: list[str]) -> UUID:
    """Follow the names down from `parent`, making those that are missing. The caller is `writing`."""
    if names:
        check_depth(len(lineage(version.tree_id, parent)) + len(names) - 1, "folders")
    for name in names:
        folder = Folder.objects.filter(tree=version.tree_id, parent=parent, name=name).first()
        if folder is None:
            require_plain(name)
            folder = Folder.objects.create(**new_item_fields(actor, version, parent, name))
        parent = folder.uuid
    return parent


def create_folder(*, actor: User, version: Version, name: str, folder_id: str | None = None) -> Folder:
    path = parse_path(name, "folder")
    with writing(actor, version):
        start = ROOT if path.absolute else parent_named(version, folder_id)
        folder = Folder(
            **new_item_fields(actor, version, ensure_folders(actor, version, start, path.folders), path.name)
        )
        require_free_name(folder)
        if path.is_notation:
            require_plain(path.name)
        check_depth(len(lineage(version.tree_id, folder.parent)), "folders")
        folder.save(force_insert=True)
    return folder


def relocate(version: Version, item: TreeItem, name: str | None, folder_id: str | None) -> None:
    """Give an item a new name or parent, without saving it. None is no change, and "" is the top."""
    if name is not None:
        item.name = clean_name(name, str(item._meta.model_name))
    if folder_id is not None:
        item.parent = parent_named(version, folder_id)
    item.updated_at = version.updated_at


def update_folder(
    *, actor: User, version: Version, uuid: str, name: str | None = None, folder_id: str | None = None
) -> Folder:
    with writing(actor, version):
        folder = folder_in(version, uuid)
        old_path = path_of(folder)
        relocate(version, folder, name, folder_id)
        if folder_id:
            above = lineage(version.tree_id, folder.parent)
            if folder in above:
                raise Invalid(
                    "a folder cannot be moved into itself or its own descendant (circular reference)"
                )
            check_depth(len(above) + subtree(version.tree_id, folder.uuid)[0].steps, "folders")  # type: ignore[attr-defined]
        require_free_name(folder)
        folder.save()
        for kind in contents:
            kind.on_move(version.tree_id, old_path, path_of(folder))
    return folder


def delete_empty_folder(*, actor: User, version: Version, uuid: str) -> Item:
    with writing(actor, version):
        folder = folder_in(version, uuid)
        held = []
        models: list[type[TreeItem]] = [*(kind.model for kind in contents), Folder]
        for model in models:
            if count := model._default_manager.filter(tree=version.tree_id, parent=folder.uuid).count():
                held.append(
                    f"{count} {'subfolder' if model is Folder else model._meta.model_name}{'s' * (count > 1)}"
                )
        if held:
            raise Conflict(f"folder contains {' and '.join(held)}")
        record("folder.deleted", actor, folder, project=str(version.project_id), version=version.number)
        return set_aside(actor, version, folder)[0]

from contextlib import suppress
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.errors import Conflict, Forbidden, Invalid, NotFound
from apps.core.names import clean_name
from apps.core.trees import lineage_ids, subtree_ids
from apps.lists.access import access_folder, own_folders
from apps.lists.live import announce_tree
from apps.lists.models import LONGEST_FOLDER_NAME, List, ListFolder


def lock_folders(owner: User) -> None:
    """Two opposite moves would each pass the cycle check, and a create could land in a deleted folder."""
    User.objects.select_for_update(no_key=True).filter(pk=owner.pk).values_list("pk").get()


def require_subscriber(actor: User) -> None:
    if not actor.is_subscriber:
        raise Forbidden("Subscribe to create folders")


@transaction.atomic
def create_folder(*, actor: User, name: str, parent_id: str | None = None) -> ListFolder:
    require_subscriber(actor)
    lock_folders(actor)
    return _change(actor, ListFolder(owner=actor), {"name": name, "parent_id": parent_id})


@transaction.atomic
def update_folder(*, actor: User, folder_id: str, **changes: Any) -> ListFolder:
    """`changes` may have `name` and `parent_id`."""
    lock_folders(actor)
    return _change(actor, access_folder(actor, folder_id), changes)


def _change(actor: User, folder: ListFolder, changes: dict[str, Any]) -> ListFolder:
    if "name" in changes:
        folder.name = clean_name(changes["name"], "Folder", longest=LONGEST_FOLDER_NAME, slashes=True)
    if "parent_id" in changes:
        parent = access_folder(actor, changes["parent_id"], "Parent folder") if changes["parent_id"] else None
        if parent and not folder._state.adding and folder in lineage(parent):
            raise Invalid("A folder cannot be moved into itself or one of its own descendants")
        folder.parent = parent
    if own_folders(actor).filter(parent=folder.parent_id, name=folder.name).exclude(pk=folder.pk).exists():
        raise Conflict(f"A folder named '{folder.name}' already exists here")
    folder.save()
    announce_tree(actor.pk)
    return folder


@transaction.atomic
def delete_folder(*, actor: User, folder_id: str) -> None:
    """Soft-delete it and all below it. Their lists move to the top level."""
    lock_folders(actor)
    folder = access_folder(actor, folder_id)
    List.objects.filter(folder__in=subtree_ids(folder)).update(folder=None)
    record("list_folder.deleted", actor, folder, id=folder.pk)
    subtree(folder).update(deleted_at=timezone.now())
    announce_tree(actor.pk)


def subtree(folder: ListFolder) -> QuerySet[ListFolder]:
    return ListFolder.objects.filter(pk__in=subtree_ids(folder), deleted_at=None)


def lineage(folder: ListFolder | None) -> list[ListFolder]:
    """From the top level down to this one."""
    found = (
        {each.pk: each for each in ListFolder.objects.filter(pk__in=lineage_ids(folder))} if folder else {}
    )
    trail, next_id = [], folder.pk if folder else None
    while next_id in found:
        trail.append(found.pop(next_id))
        next_id = trail[-1].parent_id
    return trail[::-1]


def surviving_folder(actor: User, folder_id: str | None) -> ListFolder | None:
    """For work that began while the folder existed. Call it with the folders locked."""
    with suppress(NotFound):
        return access_folder(actor, folder_id or "")
    return None

from typing import Any, NamedTuple

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.errors import Forbidden
from apps.core.names import clean_name
from apps.core.roles import Role
from apps.core.templatetags.ui import counted
from apps.lists import live
from apps.lists.access import access_folder, lists_of, locked_list
from apps.lists.attaching import hold_named
from apps.lists.columns import Column
from apps.lists.computing import filling
from apps.lists.computing.family import Family, with_relatives
from apps.lists.listening import tell_listeners
from apps.lists.literals import Habits
from apps.lists.locks import lock_family
from apps.lists.models import List, TrashedColumn, TrashedRow
from apps.lists.searching import index_list, unindex_list
from apps.lists.services import views
from apps.lists.services.folders import lock_folders
from apps.lists.services.reshaping import Reshaping
from apps.things.orphans import forget, referred_to
from apps.things.services import give
from apps.trash import services as trash
from apps.trash.models import Item

PLAIN_HABITS = Habits()


def clean_title(title: str) -> str:
    return clean_name(title, "List", slashes=True)


class Updated(NamedTuple):
    table: List
    #: By which the columns that were deleted can be brought back.
    trashed: Item | None


def _joining(changes: dict[str, Any]) -> set[str]:
    return {each["listId"] for each in (changes.get("schema") or {}).get("fields", ()) if each.get("listId")}


def create_list(*, actor: User, habits: Habits = PLAIN_HABITS, **fields: Any) -> List:
    return _computed(_create(actor, fields, habits))


@transaction.atomic
def _create(actor: User, fields: dict[str, Any], habits: Habits) -> List:
    lock_folders(actor)
    table = List(owner=actor, fields=[Column("name", "Name", "text").as_json()], grows=True)
    give(table.address, Role.OWNER, user=actor)
    if joining := _joining(fields):
        lock_family(table.pk, joining)
    return _change(actor, table, fields, habits, allow_loss=False).table


def update_list(
    *,
    actor: User,
    list_id: str,
    habits: Habits = PLAIN_HABITS,
    allow_loss: bool = False,
    background: bool = False,
    **changes: Any,
) -> Updated:
    """`changes` may have `title`, `description`, `folder_id`, `schema` and `view`."""
    table, trashed = _update(actor, list_id, changes, habits, allow_loss=allow_loss)
    return Updated(_computed(table) if "schema" in changes and not background else table, trashed)


def _computed(table: List) -> List:
    """Outside the transaction that changed its columns, so that others can write meanwhile."""
    if any(each.unfinished for each in with_relatives([table]).values()):
        filling.fill(table.pk)
        return List.objects.filter(pk=table.pk).first() or table
    return table


@transaction.atomic
def _update(
    actor: User, list_id: str, changes: dict[str, Any], habits: Habits, *, allow_loss: bool
) -> Updated:
    if "folder_id" in changes:
        lock_folders(actor)
    table = locked_list(actor, list_id, Role.EDITOR, joining=_joining(changes))
    # To anyone else its folder reads as null, and they may send that back.
    if table.owner_id != actor.pk and changes.pop("folder_id", None):
        raise Forbidden("A list that is shared with you cannot be put in your folders")
    return _change(actor, table, changes, habits, allow_loss=allow_loss)


def _change(
    actor: User, table: List, changes: dict[str, Any], habits: Habits, *, allow_loss: bool
) -> Updated:
    description, family, trashed = table.description, None, []
    if "title" in changes:
        table.title = clean_title(changes["title"])
    if "description" in changes:
        table.description = changes["description"] or ""
    if "folder_id" in changes:
        table.folder = access_folder(actor, changes["folder_id"]) if changes["folder_id"] else None
    if changes.get("schema") and (changes["schema"]["fields"] or not table._state.adding):
        reshaping = Reshaping(actor, table, changes["schema"]["fields"], habits)
        family, trashed = reshaping.carry_out(allow_loss=allow_loss), reshaping.trashed
    if "view" in changes:
        views.change_first_view(actor, table, changes["view"], "view.")
    views.follow_renamed_options(table, (changes.get("schema") or {}).get("fields", []))
    if changes.keys() - {"view"}:
        record_change(actor, table)
    else:
        table.save(update_fields=["view"])
    hold_named(actor=actor, table=table, written=table.description, before=description)
    if changes.keys() & {"title", "description", "folder_id"}:
        live.announce_heading(table)
    if family:
        filling.begin(family)
    return Updated(table, trash_columns(actor, trashed))


def trash_columns(actor: User, columns: list[TrashedColumn]) -> Item | None:
    items = [column_item_for(each) for each in TrashedColumn.objects.bulk_create(columns)]
    return trash.put_all(actor, items)[0] if items else None


def column_item_for(column: TrashedColumn) -> Item:
    filled = 0 if column.twin else len(column.cells)  # The other list may be closed to who sees this.
    return Item(
        type="column",
        key=column.pk,
        thing=f"/list/{column.list_id}",
        title=column.field["label"] + ("" if column.renamed is None else ", before it was changed"),
        contents=counted(filled, "value") if filled else "",
        trashed_at=column.trashed_at,
    )


def record_change(actor: User | None, table: List) -> None:
    """Saves a list that the caller has locked."""
    table.revision += 1
    table.updated_at, table.updated_by = timezone.now(), actor
    table.save()
    index_list(table)
    live.announce_content(table)


def item_for(table: List) -> Item:
    """For one that is in the trash."""
    return Item(
        type="list",
        key=table.pk,
        thing=table.address,
        title=table.title,
        contents=counted(table.row_count, "row"),
        trashed_at=table.trashed_at or timezone.now(),
    )


@transaction.atomic
def trash_list(*, actor: User, list_id: str) -> Item:
    table = _set_trashed(actor, locked_list(actor, list_id, Role.OWNER), trashed=True)
    return trash.put(actor, item_for(table))


@transaction.atomic
def restore_list(*, actor: User, list_id: str) -> List:
    table = locked_list(actor, list_id, Role.OWNER, trashed=None)
    if table.trashed_at:
        record("list.restored", actor, table, id=table.pk)
        trash.drop("list", [table.pk])
    return _set_trashed(actor, table, trashed=False)


def _set_trashed(actor: User, table: List, *, trashed: bool) -> List:
    table.trashed_at = timezone.now() if trashed else None
    table.save(update_fields=["trashed_at"])
    index_list(table)
    live.announce_heading(table)
    tell_listeners(actor, table, "list trashed" if trashed else "list restored")
    family = Family.of(table)
    filling.save_lists(family, family.tables.keys() - {table.pk})  # What they show of it comes or goes.
    return table


@transaction.atomic
def delete_list(*, actor: User, list_id: str) -> None:
    purge_list(actor, locked_list(actor, list_id, Role.OWNER, trashed=None))


def purge_list(actor: User | None, table: List) -> None:
    """For a caller that has locked it, and checked any actor."""
    record("list.deleted", actor, table, id=table.pk)
    live.announce_heading(table)
    erase_list(table)


@transaction.atomic
def erase_list(table: List) -> None:
    trashed = TrashedRow.objects.filter(deletion__list=table)
    forget([table.address, *referred_to("row", table.rows.all()), *referred_to("row", trashed)])
    forget(views.addresses_of_views(table))
    unindex_list(table)
    lock_family(list_id := table.pk)
    before = Family(with_relatives([], [list_id]))
    table.delete()
    after = Family({pk: other for pk, other in before.tables.items() if pk != list_id})
    filling.save_lists(after, filling.restart(before, after))
    filling.begin(after)


@transaction.atomic
def empty_trash(*, actor: User) -> None:
    for table in lists_of(actor, Role.OWNER, trashed=True).order_by("pk").select_for_update():
        delete_list(actor=actor, list_id=table.pk)

"""Adds, changes and removes a list's views. None of it raises the list's revision."""

from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from apps.accounts.models import User
from apps.core.errors import Forbidden, Invalid, TooMany
from apps.core.roles import Role
from apps.lists import live
from apps.lists.access import list_to_restore_into, locked_list
from apps.lists.models import List, View
from apps.lists.related import columns_for
from apps.lists.view_settings import (
    Settings,
    changed_view,
    further_view,
    name_of,
    new_filters,
    view_of,
    with_options_renamed,
)
from apps.things.orphans import forget
from apps.trash import services as trash
from apps.trash.models import Item

#: Of one list, with its first.
MOST_VIEWS = 50


def changed_by(actor: User, table: List, view: Settings, changes: Settings, where: str = "") -> Settings:
    """A public link filters by the true cells, so nobody may save a filter on what they cannot see."""
    changed = changed_view(view, changes, table.columns(), where)
    if added := new_filters(view, changes):
        columns = columns_for(actor, table)
        for column in (columns[each["key"]] for each in added):
            if column.withheld:
                raise Forbidden(
                    f"Column {column} draws on a list that you cannot open, so you cannot filter by it"
                )
    return changed


@transaction.atomic
def create_view(*, actor: User, list_id: str, settings: Settings) -> Settings:
    table = locked_list(actor, list_id, Role.EDITOR)
    _check_room(table)
    stored = {"name": name_of(settings), **changed_by(actor, table, {}, settings)}
    last = table.views.aggregate(last=Max("position"))["last"] or 0
    view = View.objects.create(list=table, position=last + 1, settings=stored)
    live.announce_views(table)
    return view_of(table, view.pk)


def _check_room(table: List) -> None:
    if table.views.filter(trashed_at=None).count() + 1 >= MOST_VIEWS:
        raise TooMany(f"A list cannot have more than {MOST_VIEWS} views")


@transaction.atomic
def update_view(
    *, actor: User, list_id: str, view_id: str, changes: Settings, position: int | None = None
) -> Settings:
    """Settings that are not among the changes stay, so two people can change different ones at once."""
    table = locked_list(actor, list_id, Role.EDITOR)
    if view_id == table.pk:
        if position:
            raise Invalid("position: A list's first view cannot be moved")
        change_first_view(actor, table, changes)
        table.save(update_fields=["view"])
    else:
        view = further_view(table, view_id)
        view.settings = changed_by(actor, table, view.settings, changes)
        view.save(update_fields=["settings"])
        if position is not None:
            _move(table, view, position)
        live.announce_views(table)
    return view_of(table, view_id)


def change_first_view(actor: User, table: List, changes: Settings, where: str = "") -> None:
    """For a caller that has locked the list, and will save it."""
    table.view = changed_by(actor, table, table.view, changes, where)
    live.announce_views(table)


def _move(table: List, view: View, index: int) -> None:
    if index == 0:
        raise Invalid("position: No view can go before a list's first")
    views = list(table.views.filter(trashed_at=None).exclude(pk=view.pk).order_by("position", "id"))
    views.insert(index - 1, view)
    for position, each in enumerate(views, start=1):
        each.position = position
    View.objects.bulk_update(views, ["position"])


def follow_renamed_options(table: List, fields: list[dict[str, Any]]) -> None:
    """For a caller that has locked the list, and will save it. `fields` are a new schema's, as sent."""
    renamed = {field["key"]: field["renamed"] for field in fields if field.get("renamed") and "key" in field}
    if not renamed:
        return
    table.view = with_options_renamed(table.view, renamed)
    for view in table.views.all():
        if (settings := with_options_renamed(view.settings, renamed)) != view.settings:
            view.settings = settings
            view.save(update_fields=["settings"])


def detach_filters(table: List, new_keys: set[str]) -> None:
    """Keeps a deleted column's filters lost when a new column of a locked list takes its key.

    On that column's empty cells, `ne` would let every row through to a public link.
    """

    _move_filters(table, {key: _detached(key) for key in new_keys})


def attach_filters(table: List, key: str) -> None:
    """For a column that has its former type again."""
    _move_filters(table, {_detached(key): key})


def _detached(key: str) -> str:
    return f"({key[:62]})"


def _move_filters(table: List, keys: dict[str, str]) -> None:
    def moved(view: Settings) -> Settings:
        return view | {
            name: [{**each, "key": keys.get(each["key"], each["key"])} for each in view[name]]
            for name in ("filters", "lostFilters")
            if name in view
        }

    if not keys or table._state.adding:
        return
    if (first := moved(table.view)) != table.view:
        table.view = first
        table.save(update_fields=["view"])
    for view in table.views.all():
        if (settings := moved(view.settings)) != view.settings:
            view.settings = settings
            view.save(update_fields=["settings"])


def hide_like(table: List, key: str, copy_key: str) -> None:
    """For a column that takes another's values, which a link must not show. The caller will save the list."""
    if key in table.view.get("hidden", ()):
        table.view = {**table.view, "hidden": [*table.view["hidden"], copy_key]}
    for view in table.views.all():
        if key in view.settings.get("hidden", ()):
            view.settings["hidden"].append(copy_key)
            view.save(update_fields=["settings"])


def item_for(view: View) -> Item:
    """For one that is in the trash."""
    return Item(
        type="view",
        key=view.pk,
        thing=f"/list/{view.list_id}",
        title=name_of(view.settings),
        trashed_at=view.trashed_at or timezone.now(),
    )


@transaction.atomic
def trash_view(*, actor: User, list_id: str, view_id: str) -> Item:
    table = locked_list(actor, list_id, Role.EDITOR)
    if view_id == table.pk:
        raise Invalid("A list's first view cannot be deleted")
    view = further_view(table, view_id)
    view.trashed_at = timezone.now()
    view.save(update_fields=["trashed_at"])
    live.announce_views(table)
    return trash.put(actor, item_for(view))


@transaction.atomic
def restore_view(*, actor: User, list_id: str, view_id: str) -> View:
    table = list_to_restore_into(actor, list_id)
    _check_room(table)
    view = table.views.get(pk=view_id)
    view.trashed_at = None
    view.save(update_fields=["trashed_at"])
    live.announce_views(table)
    return view


def erase_view(view_id: str) -> None:
    """For a caller that has locked its list, and checked any actor."""
    forget([f"/view/{view_id}"])
    View.objects.filter(pk=view_id).delete()


def addresses_of_views(table: List) -> list[str]:
    return [f"/view/{pk}" for pk in (table.pk, *table.views.values_list("pk", flat=True))]

"""Lists, rows and columns in the one trash."""

from collections.abc import Iterable

from django.db.models import Q

from apps.accounts.models import User
from apps.core.bulk import in_batches
from apps.core.roles import Role
from apps.lists.access import folder_id_for
from apps.lists.computing.family import related_ids
from apps.lists.locks import lock_family
from apps.lists.models import List, RowDeletion, TrashedColumn
from apps.lists.services import lists, rows
from apps.lists.services.trashed_columns import restore_columns
from apps.lists.services.trashed_rows import erase_deletions, items_for
from apps.things.kinds import split
from apps.trash.kinds import Part, Restored, Trashable, granted_at_thing
from apps.trash.models import Item


class TrashOfLists(Trashable):
    """An item's `thing` is a list."""

    room = "Lists"
    icon = "table-2"

    def items_open_to(self, actor: User, needed: str) -> Q:
        return granted_at_thing(actor, needed)

    def places(self, actor: User, items: list[Item]) -> dict[str, list[str]]:
        homes = List.objects.filter(pk__in={split(item.thing)[1] for item in items}).select_related("folder")
        places = {home.address: self.place(actor, home) for home in homes.defer("fields", "description")}
        return {item.pk: places.get(item.thing, []) for item in items}

    def place(self, actor: User, home: List) -> list[str]:
        return [str(home.folder)] if folder_id_for(actor, home) else []


class TrashedLists(TrashOfLists):
    opens_in_trash = True
    takes = "all rows’ text, history and comments"
    seen_by = restored_by = purged_by = Role.OWNER

    def expected_items(self) -> Iterable[Item]:
        return map(lists.item_for, List.objects.filter(trashed_at__isnull=False, staged=False))

    def restore(self, actor: User, item: Item) -> Restored:
        table = lists.restore_list(actor=actor, list_id=item.key)
        return Restored(table.title, table.address)

    def purge(self, actor: User | None, item: Item) -> None:
        for table in List.objects.filter(pk=item.key):
            lists.purge_list(actor, table)


class TrashedRows(TrashOfLists):
    """An item's key is that of a `RowDeletion`."""

    takes = "its text, history and comments"
    seen_by = Role.EDITOR

    def place(self, actor: User, home: List) -> list[str]:
        return [*super().place(actor, home), home.title]

    def expected_items(self) -> Iterable[Item]:
        return items_for(RowDeletion.objects.all())

    def restore(self, actor: User, item: Item) -> Restored:
        return self.restore_all(actor, [item])[0]

    def restore_all(self, actor: User, items: list[Item]) -> list[Restored]:
        address = items[0].thing
        back, notes = rows.restore_rows(
            actor=actor, list_id=split(address)[1], deletion_ids=[item.key for item in items]
        )
        url = f"{address}?row={back[0].pk}" if len(back) == 1 else address
        return [Restored(item.title, url, " ".join(notes)) for item in items]

    def purge(self, actor: User | None, item: Item) -> None:
        self.purge_all(actor, [item])

    def purge_all(self, actor: User | None, items: list[Item]) -> None:
        erase_deletions([item.key for item in items])


class TrashedColumns(Part, TrashOfLists):
    """An item's key is that of a `TrashedColumn`."""

    name = "column"
    seen_by = Role.EDITOR

    def place(self, actor: User, home: List) -> list[str]:
        return [*super().place(actor, home), home.title]

    def expected_items(self) -> Iterable[Item]:
        return map(lists.column_item_for, in_batches(TrashedColumn.objects.all(), 10))

    def hold(self, item: Item) -> None:
        relation = TrashedColumn.objects.filter(pk=item.key).values_list("field", flat=True)
        lock_family(split(item.thing)[1], related_ids(relation))

    def restore(self, actor: User, item: Item) -> Restored:
        return self.restore_all(actor, [item])[0]

    def restore_all(self, actor: User, items: list[Item]) -> list[Restored]:
        address = items[0].thing
        notes = restore_columns(
            actor=actor, list_id=split(address)[1], column_ids=[item.key for item in items]
        )
        return [Restored(item.title, address, notes.get(item.key, "")) for item in items]

    def purge(self, actor: User | None, item: Item) -> None:
        TrashedColumn.objects.filter(pk=item.key).only("pk").delete()

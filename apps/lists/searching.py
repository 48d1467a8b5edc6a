"""Lists in the search index. A person's lists are one scope, and all of their rows are another."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.bulk import in_batches
from apps.core.prepared import Prepared
from apps.lists.access import lists_of
from apps.lists.columns import PLAIN_TYPES, as_text
from apps.lists.models import List, Row
from apps.search import index
from apps.search.engine import Condition
from apps.search.models import Entry
from apps.search.sources import Ref, Source
from apps.search.terms import Item
from apps.things.kinds import Thing, kinds

#: A row's key is its list's id and then its own, so that a search can check access without reading the row.
ID_LENGTH = 26
_owners = Prepared(lambda user_id: lists_of(user_id).values_list("owner").distinct())
_open_ids = Prepared(lambda user_id: lists_of(user_id).values_list("pk"))


def _list_item(table: List) -> Item:
    text = "\n".join(filter(None, [table.description, " · ".join(field["label"] for field in table.fields)]))
    return Item(f"l{table.owner_id}", table.pk, table.title, text, hidden=bool(table.trashed_at))


def _row_items(table: List, rows: Iterable[tuple[str, dict[str, Any]]]) -> Iterable[Item]:
    # The other types hold ids, or draw on other lists. Sorted, or moving a column would rewrite every entry.
    keys = sorted(key for key, column in table.columns().items() if column.type in PLAIN_TYPES)
    for row_id, data in rows:
        cells = (as_text(data[key]) for key in keys if key in data and not isinstance(data[key], bool))
        yield Item(f"r{table.owner_id}", table.pk + row_id, "", " · ".join(cells))


def _row_entries(table: List) -> QuerySet[Entry]:
    between = (table.pk + "0" * ID_LENGTH, table.pk + "Z" * ID_LENGTH)
    return Entry.objects.filter(scope=f"r{table.owner_id}", key__range=between, key__startswith=table.pk)


def index_list(table: List) -> None:
    index.put([_list_item(table)])


def index_rows(table: List, rows: Iterable[tuple[str, dict[str, Any]]]) -> None:
    index.put(_row_items(table, rows))


def unindex_rows(table: List, row_ids: Iterable[str]) -> None:
    index.remove(f"r{table.owner_id}", (table.pk + row_id for row_id in row_ids))


def unindex_list(table: List) -> None:
    index.remove(f"l{table.owner_id}", [table.pk])
    _row_entries(table).delete()


def move_entries(table: List, heir: User) -> None:
    """Before its owner changes."""
    index.move(f"l{table.owner_id}", List.objects.filter(pk=table.pk).values("pk"), f"l{heir.pk}")
    index.move(f"r{table.owner_id}", _row_entries(table).values("key"), f"r{heir.pk}")


class _ByOwner(Source):
    type = "list"

    def scopes(self, actor: User, workspace_id: str | None = None) -> list[str]:
        return [self.letter + each for (each,) in _owners(actor.pk)]

    def scopes_to_sync(self, actor: User) -> list[str]:
        return [self.letter + actor.pk]

    def all_scopes(self) -> Iterable[str]:
        return (self.letter + each for each in User.objects.values_list("pk", flat=True))


class ListSource(_ByOwner):
    letter, order = "l", 3

    def condition(self, actor: User) -> Condition:
        statement, values = _open_ids.sql(actor.pk)
        return f"entry.key IN ({statement})", values

    def items(self, scope: str) -> Iterable[Item]:
        return map(_list_item, List.objects.filter(owner=scope[1:], staged=False))


class RowSource(_ByOwner):
    letter, minor = "r", True

    def condition(self, actor: User) -> Condition:
        statement, values = _open_ids.sql(actor.pk)
        return f"substr(entry.key, 1, {ID_LENGTH}) IN ({statement})", values

    def items(self, scope: str) -> Iterable[Item]:
        for table in List.objects.filter(owner=scope[1:]):
            rows = in_batches(Row.objects.filter(list=table))
            yield from _row_items(table, ((row.pk, row.data) for row in rows))

    def present(self, actor: User, refs: list[Ref]) -> dict[Ref, Thing]:
        places = {ref: (ref[1][:ID_LENGTH], ref[1][ID_LENGTH:]) for ref in refs}
        lists = kinds["list"].named(actor, [list_id for list_id, _ in places.values()])
        return {
            ref: Thing(home.id, home.title, f"{home.url}?row={row}", None, home.place, {"row_id": row})
            for ref, (list_id, row) in places.items()
            if (home := lists.get(list_id))
        }

"""Lists in the search index. A person's lists are a scope, and so are each list's rows."""

from collections.abc import Iterable
from typing import Any

from apps.accounts.models import User
from apps.core.bulk import in_batches
from apps.lists.access import own_lists
from apps.lists.columns import as_text
from apps.lists.models import List, Row
from apps.search import index
from apps.search.sources import Ref, Source
from apps.search.terms import Item
from apps.things.kinds import Thing, kinds


def _list_item(table: List) -> Item:
    text = "\n".join(filter(None, [table.description, " · ".join(field["label"] for field in table.fields)]))
    return Item(f"l{table.owner_id}", table.pk, table.title, text, hidden=bool(table.trashed_at))


def _row_item(list_id: str, keys: list[str], row_id: str, data: dict[str, Any]) -> Item:
    cells = (as_text(data[key]) for key in keys if key in data and not isinstance(data[key], bool))
    return Item(f"r{list_id}", row_id, "", " · ".join(cells))


def index_list(table: List) -> None:
    index.put([_list_item(table)])


def index_rows(table: List, rows: Iterable[tuple[str, dict[str, Any]]]) -> None:
    keys = sorted(table.columns())  # Not their order, or moving a column would rewrite every entry.
    index.put(_row_item(table.pk, keys, *row) for row in rows)


def forget_rows(table: List, row_ids: Iterable[str]) -> None:
    index.remove(f"r{table.pk}", row_ids)


def forget_list(table: List) -> None:
    index.remove(f"l{table.owner_id}", [table.pk])
    index.drop(f"r{table.pk}")


class ListSource(Source):
    type, letter, order = "list", "l", 3

    def scopes(self, actor: User, workspace_id: str | None = None) -> list[str]:
        return [f"l{actor.pk}"]

    def all_scopes(self) -> Iterable[str]:
        return (f"l{each}" for each in User.objects.values_list("pk", flat=True))

    def items(self, scope: str) -> Iterable[Item]:
        return map(_list_item, List.objects.filter(owner=scope[1:], staged=False))


class RowSource(Source):
    type, letter, minor = "list", "r", True

    def scopes(self, actor: User, workspace_id: str | None = None) -> list[str]:
        return [f"r{each}" for each in own_lists(actor).values_list("pk", flat=True)]

    def scopes_to_sync(self, actor: User) -> list[str]:
        return [f"r{each}" for each in own_lists(actor, trashed=None).values_list("pk", flat=True)]

    def all_scopes(self) -> Iterable[str]:
        return (f"r{each}" for each in List.objects.values_list("pk", flat=True))

    def items(self, scope: str) -> Iterable[Item]:
        for table in List.objects.filter(pk=scope[1:]):
            keys = sorted(table.columns())
            yield from (
                _row_item(table.pk, keys, r.pk, r.data) for r in in_batches(Row.objects.filter(list=table))
            )

    def present(self, actor: User, refs: list[Ref]) -> dict[Ref, Thing]:
        lists = kinds["list"].named(actor, [scope[1:] for scope, _ in refs])
        return {
            (scope, row): Thing(
                home.id, home.title, f"{home.url}?row={row}", None, home.place, {"row_id": row}
            )
            for scope, row in refs
            if (home := lists.get(scope[1:]))
        }

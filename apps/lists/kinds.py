from apps.accounts.models import User
from apps.core.lookup import find
from apps.lists.access import own_lists
from apps.lists.changes import ListChanges
from apps.lists.models import List, Row
from apps.lists.searching import ListSource, RowSource
from apps.things.kinds import AccessFacts, Thing


class ListKind(ListSource, ListChanges):
    name = "list"
    shareable = True

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        rows = List.objects.filter(pk__in=keys).values_list("pk", "owner")
        return {pk: AccessFacts([self.address(pk)], keeper=owner_id) for pk, owner_id in rows}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        rows = own_lists(actor).filter(pk__in=keys).values_list("pk", "title", "folder__name")
        return {pk: Thing(pk, title, f"/list/{pk}", place=[home] if home else []) for pk, title, home in rows}

    def lock(self, key: str) -> None:
        find(List.objects.select_for_update(no_key=True).only("pk"), key, "List")


class RowKind(RowSource):
    name = "row"

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        rows = Row.objects.filter(pk__in=keys).values_list("pk", "list", "list__owner")
        return {pk: AccessFacts([f"/list/{list_id}"], keeper=owner_id) for pk, list_id, owner_id in rows}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        rows = Row.objects.filter(pk__in=keys, list__in=own_lists(actor)).select_related("list")
        return {
            row.pk: Thing(row.pk, row.title(), f"/list/{row.list_id}?row={row.pk}", place=[row.list.title])
            for row in rows
        }

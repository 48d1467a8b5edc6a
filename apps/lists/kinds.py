from apps.accounts.models import User
from apps.core.lookup import find
from apps.lists.access import access_facts, lists_of
from apps.lists.changes import ListChanges
from apps.lists.commenting import ListComments, RowComments
from apps.lists.locks import lock_family
from apps.lists.models import List, Row, TrashedRow
from apps.lists.publishing import ListLinks
from apps.lists.searching import ListSource, RowSource
from apps.lists.trashing import TrashedLists, TrashedRows
from apps.things.kinds import AccessFacts, Thing


class ListKind(ListSource, TrashedLists, ListChanges, ListLinks, ListComments):
    name = "list"
    shareable = True

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        rows = List.objects.filter(pk__in=keys, staged=False).values_list("pk", "owner")
        return {pk: access_facts(pk, owner_id) for pk, owner_id in rows}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        rows = lists_of(actor).filter(pk__in=keys).values_list("pk", "title", "owner", "folder__name")
        return {
            pk: Thing(pk, title, self.address(pk), place=[folder] if folder and owner_id == actor.pk else [])
            for pk, title, owner_id, folder in rows
        }

    def lock(self, key: str) -> None:
        lock_family(key)
        find(List.objects.only("pk"), key, "List")


class RowKind(RowSource, TrashedRows, RowComments):
    name = "row"

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        rows = Row.objects.filter(pk__in=keys, list__staged=False).values_list("pk", "list", "list__owner")
        trashed = TrashedRow.objects.filter(pk__in=keys)
        both = rows.union(trashed.values_list("pk", "deletion__list", "deletion__list__owner"), all=True)
        return {pk: access_facts(list_id, owner_id) for pk, list_id, owner_id in both}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        rows = Row.objects.filter(pk__in=keys, list__in=lists_of(actor)).prefetch_related("list")
        return {
            row.pk: Thing(
                row.pk,
                row.title(),
                f"{row.list.address}?row={row.pk}",
                place=[row.list.title],
                extra={"list_id": row.list_id},
            )
            for row in rows
        }

    def lock(self, key: str) -> None:
        lists = List.objects.filter(pk__in=Row.objects.filter(pk=key).values("list"))
        list(lists.select_for_update(no_key=True).values_list("pk"))

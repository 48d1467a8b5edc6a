"""A view as a thing, which has its list's access. A list's first view has the list's id."""

from collections.abc import Iterable

from apps.accounts.models import User
from apps.core.roles import Role
from apps.lists.access import access_facts, lists_of
from apps.lists.models import List, View
from apps.lists.publishing import ViewLinks
from apps.lists.services import views
from apps.lists.trashing import TrashOfLists
from apps.lists.view_settings import name_of
from apps.things.kinds import AccessFacts, Thing, split
from apps.trash.kinds import Restored
from apps.trash.models import Item


class ViewKind(TrashOfLists, ViewLinks):
    name = "view"
    seen_by = Role.EDITOR

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        further = View.objects.filter(pk__in=keys, list__staged=False).values_list(
            "pk", "list", "list__owner"
        )
        first = List.objects.filter(pk__in=keys, staged=False).values_list("pk", "id", "owner")
        return {pk: access_facts(list_id, owner_id) for pk, list_id, owner_id in [*further, *first]}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        tables = lists_of(actor)
        further = View.objects.filter(pk__in=keys, trashed_at=None, list__in=tables)
        found = [
            *further.values_list("pk", "settings", "list", "list__title"),
            *tables.filter(pk__in=keys).values_list("pk", "view", "id", "title"),
        ]
        return {
            pk: Thing(pk, name_of(settings), _screen(list_id, pk), place=[title], extra={"list_id": list_id})
            for pk, settings, list_id, title in found
        }

    def lock(self, key: str) -> None:
        list_id = View.objects.filter(pk=key).values_list("list", flat=True).first() or key
        list(List.objects.filter(pk=list_id).select_for_update(no_key=True).values_list("pk"))

    def place(self, actor: User, home: List) -> list[str]:
        return [*super().place(actor, home), home.title]

    def expected_items(self) -> Iterable[Item]:
        return map(views.item_for, View.objects.exclude(trashed_at=None))

    def restore(self, actor: User, item: Item) -> Restored:
        view = views.restore_view(actor=actor, list_id=split(item.thing)[1], view_id=item.key)
        return Restored(name_of(view.settings), _screen(view.list_id, view.pk))

    def purge(self, actor: User | None, item: Item) -> None:
        views.erase_view(item.key)


def _screen(list_id: str, view_id: str) -> str:
    return f"/list/{list_id}?view={view_id}"

"""Pages in the one trash."""

from collections.abc import Iterator

from django.db.models import Exists, F, OuterRef, Q

from apps.accounts.models import User
from apps.core.lookup import find
from apps.core.roles import Role
from apps.pages.access import open_to, pages_of
from apps.pages.models import Page
from apps.pages.services import trash, trash_items
from apps.things.access import acting_owner
from apps.trash.kinds import Restored, Trashable
from apps.trash.models import Item
from apps.workspaces.access import visible_workspaces


class PageTrash(Trashable):
    room, takes = "Pages", "the subpages that went along, and their history and comments"
    opens_in_trash = True

    def restore(self, actor: User, item: Item) -> Restored:
        before = _page(item)
        page = trash.restore_page(actor=actor, page=before)
        note = ""
        if page.parent_id != before.parent_id and pages_of(actor).filter(pk=before.parent_id).exists():
            parent = pages_of(actor).filter(pk=page.parent_id).first()
            place = f"under “{parent.title}”" if parent else "at the top level"
            note = f"“{page.title}” is restored {place}, because its parent is in the trash"
        return Restored(page.title, page.get_absolute_url(), note)

    def purge(self, actor: User | None, item: Item) -> None:
        trash.purge_page(actor=actor or acting_owner(item.thing), page=_page(item))

    def items_open_to(self, actor: User, needed: str) -> Q:
        """One that went along is shown only if the actor cannot do as much with its parent."""
        shown = Q(trashed_with=F("id"))
        for role in (Role.VIEWER, Role.EDITOR):
            shown |= Q(open_to(actor, role), ~Exists(pages_of(actor, role).filter(pk=OuterRef("parent"))))
        return Q(Exists(pages_of(actor, needed).filter(shown, pk=OuterRef("key"))))

    def places(self, actor: User, items: list[Item]) -> dict[str, list[str]]:
        pages = Page.objects.only("path", "workspace_id").in_bulk([item.key for item in items])
        above = {pk for page in pages.values() for pk in page.ancestor_ids}
        names = dict(visible_workspaces(actor).values_list("pk", "name"))
        names |= dict(pages_of(actor).filter(pk__in=above).values_list("pk", "title"))
        return {
            item.pk: [names[pk] for pk in (page.workspace_id, *page.ancestor_ids) if pk in names]
            for item in items
            if (page := pages.get(item.key))
        }

    def expected_items(self) -> Iterator[Item]:
        return trash_items.expected_among(Page.objects.all())


def _page(item: Item) -> Page:
    return find(Page.objects.defer("content"), item.key, "Page")

from apps.accounts.models import User
from apps.core.lookup import find
from apps.core.prepared import Prepared
from apps.pages import access
from apps.pages.changes import PageChanges
from apps.pages.commenting import PageComments
from apps.pages.marks import PageMarks
from apps.pages.models import Page
from apps.pages.publishing.kind import PageLinks
from apps.pages.searching import PageSource
from apps.pages.services import inheritance, live, tree
from apps.pages.trashing import PageTrash
from apps.things.kinds import AccessFacts, Thing, split

_placed = Prepared(
    lambda ids: Page.objects.filter(pk__in=ids).only("workspace_id", "row_list_id", "path", "created_by_id")
)
_of_a_row = Prepared(lambda pk: Page.objects.filter(pk=pk, row_list__isnull=False).values_list("pk"))
_named = Prepared(
    lambda user_id, ids: (
        access.visible_pages(user_id)
        .filter(pk__in=ids)
        .values_list("pk", "title", "icon", "path", "workspace", "row_list", "row_list__title", "row_address")
    )
)


class PageKind(PageSource, PageChanges, PageMarks, PageLinks, PageTrash, PageComments):
    name = "page"
    shareable = restrictable = True

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        return access.access_facts(_placed(keys))

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        things = {}
        for pk, title, icon, path, home, list_id, list_title, row in _named(actor.pk, keys):
            extra = {"path": path.split("/")[:-1], "workspace_id": home}
            thing = things[pk] = Thing(pk, title, f"/page/{pk}", icon, extra=extra)
            if row:
                thing.place = [list_title]
                thing.extra |= {"list_id": list_id, "row_id": split(row)[1]}
        return things

    def takes_grants(self, key: str) -> bool:
        return not _of_a_row(key)

    def lock(self, key: str) -> None:
        if self.takes_grants(key):
            tree.hold(key)
        else:
            find(Page.objects.select_for_update(no_key=True).only("pk"), key, "Page")

    def access_changed(self, key: str) -> None:
        page = Page.objects.defer("content").get(pk=key)
        inheritance.refresh(page)
        live.page_changed(page, "access")

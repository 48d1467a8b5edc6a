from apps.accounts.models import User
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
from apps.things.kinds import AccessFacts, Thing

_placed = Prepared(lambda ids: Page.objects.filter(pk__in=ids).only("workspace_id", "path", "created_by_id"))
_named = Prepared(
    lambda user_id, ids: (
        access.visible_pages(user_id)
        .filter(pk__in=ids)
        .values_list("pk", "title", "icon", "path", "workspace")
    )
)


class PageKind(PageSource, PageChanges, PageMarks, PageLinks, PageTrash, PageComments):
    name = "page"
    shareable = restrictable = True

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        return access.access_facts(_placed(keys))

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        return {
            pk: Thing(
                pk, title, f"/page/{pk}", icon, extra={"path": path.split("/")[:-1], "workspace_id": home}
            )
            for pk, title, icon, path, home in _named(actor.pk, keys)
        }

    def lock(self, key: str) -> None:
        tree.hold(key)

    def access_changed(self, key: str) -> None:
        page = Page.objects.defer("content").get(pk=key)
        inheritance.refresh(page)
        live.page_changed(page, "access")

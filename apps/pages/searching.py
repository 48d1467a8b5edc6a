"""Pages in the search index. A workspace is a scope."""

from collections.abc import Iterable

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.bulk import in_batches
from apps.core.prepared import Prepared
from apps.pages.access import access_tag, visible_pages
from apps.pages.mentions import linked_from
from apps.pages.models import Page
from apps.richtext.document import children, walk
from apps.richtext.to_text import to_text
from apps.search import index
from apps.search.models import Entry
from apps.search.sources import Ref, Source, Thing
from apps.search.terms import Item
from apps.workspaces.access import access_workspace
from apps.workspaces.models import Membership, Workspace

INDEXED_FIELDS = {"title", "content", "properties"}

_joined = Prepared(lambda user_id: Membership.objects.filter(user=user_id).values_list("workspace"))
_titles = Prepared(lambda ids: Page.objects.filter(pk__in=ids).values_list("pk", "title"))
_named = Prepared(
    lambda user_id, ids: (
        visible_pages(user_id).filter(pk__in=ids).values_list("pk", "title", "icon", "path", "workspace")
    )
)


def _item(page: Page) -> Item:
    headings, links = [], set()
    for node in walk(page.content):
        if node["type"] == "heading":
            headings.append(to_text(node))
        elif "marks" in node or node["type"].endswith("Mention"):
            links.update(linked_from(node))
    opens_with_heading = [block["type"] for block in children(page.content)[:1]] == ["heading"]
    values = [
        each for value in page.properties.values() for each in (value if type(value) is list else [value])
    ]
    text = "\n".join([to_text(page.content), *(value for value in values if isinstance(value, str))])
    other_titles = headings[:1] if opens_with_heading else []
    return Item(
        f"w{page.workspace_id}",
        page.pk,
        page.title,
        text,
        other_titles,
        headings,
        links,
        bool(page.trashed_at),
    )


def index_pages(pages: Iterable[Page]) -> None:
    index.put(map(_item, pages))


def entries_of(workspace_id: str, pages: QuerySet[Page]) -> QuerySet[Entry]:
    return index.entries(f"w{workspace_id}", pages.values("pk"))


class PageSource(Source):
    type, letter = "page", "w"

    def scopes(self, actor: User, workspace_id: str | None = None) -> list[str]:
        if workspace_id:
            return [f"w{access_workspace(actor, workspace_id).pk}"]
        return [f"w{each}" for (each,) in _joined(actor.pk)]

    def all_scopes(self) -> Iterable[str]:
        return (f"w{each}" for each in Workspace.objects.values_list("pk", flat=True))

    def items(self, scope: str) -> Iterable[Item]:
        return map(_item, in_batches(Page.objects.filter(workspace=scope[1:])))

    def present(self, actor: User, refs: list[Ref]) -> dict[Ref, Thing]:
        things = self.named(actor, [key for _, key in refs])
        above = {each for thing in things.values() for each in thing.extra["path"]}
        titles = dict(_titles(list(above)))
        for thing in things.values():
            thing.place = [titles.get(each, "") for each in thing.extra["path"]]
        return {ref: things[ref[1]] for ref in refs if ref[1] in things}

    def named(self, actor: User, ids: list[str]) -> dict[str, Thing]:
        rows = _named(actor.pk, ids)
        return {
            pk: Thing(
                pk, title, f"/page/{pk}", icon, extra={"path": path.split("/")[:-1], "workspace_id": home}
            )
            for pk, title, icon, path, home in rows
        }

    def tagged(self, actor: User, tag_id: str) -> QuerySet:
        return access_tag(actor, tag_id).page_tags.values("page")

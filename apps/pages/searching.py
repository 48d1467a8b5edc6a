"""Pages in the search index. A workspace is a scope, and so is a list, within which each hit is checked."""

from collections.abc import Iterable

from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.core.bulk import in_batches
from apps.core.conditions import filled
from apps.core.prepared import Prepared
from apps.lists.access import own_lists
from apps.lists.models import List
from apps.pages.access import access_tag, open_sql, pages_of, reached_homes, reached_workspaces
from apps.pages.assignments import open_tasks_of, people_in
from apps.pages.mentions import linked_from
from apps.pages.models import Page
from apps.richtext.document import attrs, children, walk
from apps.richtext.to_text import to_text
from apps.search import index
from apps.search.engine import Condition
from apps.search.models import Entry
from apps.search.sources import Ref, Source
from apps.search.terms import Item
from apps.things.kinds import Thing
from apps.workspaces.access import access_workspace
from apps.workspaces.models import Workspace

INDEXED_FIELDS = {"title", "content", "properties"}

_titles = Prepared(lambda user_id, ids: pages_of(user_id).filter(pk__in=ids).values_list("pk", "title"))


def _item(page: Page) -> Item:
    headings: list[str] = []
    links: set[str] = set()
    linking = []
    for node in walk(page.content):
        if node["type"] == "heading":
            headings.append(to_text(node))
        elif node["type"] == "taskItem" and attrs(node).get("checked") is not True:
            links.update(map(open_tasks_of, people_in(node)))
        elif "marks" in node or node["type"].endswith(("Mention", "Embed", "listView")):
            linking.append(node)
    opens_with_heading = [block["type"] for block in children(page.content)[:1]] == ["heading"]
    values = [
        each for value in page.properties.values() for each in (value if type(value) is list else [value])
    ]
    text = "\n".join([to_text(page.content), *(value for value in values if isinstance(value, str))])
    other_titles = headings[:1] if opens_with_heading else []
    return Item(
        f"w{page.home_id}",
        page.pk,
        page.title,
        text,
        other_titles,
        headings,
        links | linked_from(linking),
        bool(page.trashed_at),
    )


def index_pages(pages: Iterable[Page]) -> None:
    index.put(map(_item, pages))


def entries_of(home_id: str, pages: QuerySet[Page]) -> QuerySet[Entry]:
    return index.entries(f"w{home_id}", pages.values("pk"))


def move_entries(pages: QuerySet[Page], workspace_id: str, to_workspace_id: str) -> None:
    index.move(f"w{workspace_id}", pages.values("pk"), f"w{to_workspace_id}")


class PageSource(Source):
    type, letter, order, has_links = "page", "w", 1, True

    def scopes(self, actor: User, workspace_id: str | None = None) -> list[str]:
        if workspace_id:
            return [f"w{access_workspace(actor, workspace_id).pk}"]
        return [f"w{each}" for each in reached_homes(actor)]

    def condition(self, actor: User) -> Condition:
        return filled(
            open_sql(),
            user=("%s", [actor.pk]),
            page=("entry.key", []),
            workspace=("substr(entry.scope, 2)", []),
        )

    def scopes_to_sync(self, actor: User) -> list[str]:
        own = own_lists(actor, trashed=None).values_list("pk", flat=True)
        return [f"w{each}" for each in (*reached_workspaces(actor), *own)]

    def all_scopes(self) -> Iterable[str]:
        return (
            f"w{each}" for home in (Workspace, List) for each in home.objects.values_list("pk", flat=True)
        )

    def items(self, scope: str) -> Iterable[Item]:
        return map(_item, in_batches(Page.objects.filter(Q(workspace=scope[1:]) | Q(row_list=scope[1:]))))

    def present(self, actor: User, refs: list[Ref]) -> dict[Ref, Thing]:
        things = self.named(actor, [key for _, key in refs])
        above = {each for thing in things.values() for each in thing.extra["path"]}
        titles = dict(_titles(actor.pk, list(above)))
        for thing in things.values():
            thing.place += [titles[each] for each in thing.extra["path"] if each in titles]
        return {ref: things[ref[1]] for ref in refs if ref[1] in things}

    def tagged(self, actor: User, tag_id: str) -> QuerySet:
        return access_tag(actor, tag_id).page_tags.values("page")

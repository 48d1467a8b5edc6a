"""The events that writes to pages send."""

from collections.abc import Iterable

from apps.core import events
from apps.core.api.fields import timestamp
from apps.core.events.rights import Right
from apps.core.trees import subtree_ids
from apps.pages.access import inherited
from apps.pages.models import Inheritance, Page
from apps.things.access import holdings
from apps.things.live import announce_to

SHOWN_IN_TREE = {"title", "icon", "place", "trashed", "access"}


def page_topic(page_id: str) -> str:
    return f"page:{page_id}"


def tree_topic(workspace_id: str) -> str:
    return f"tree:{workspace_id}"


def announce(workspace_id: str | None, pages: Iterable[Page], *changed: str) -> None:
    pages = list(pages)
    messages: list[events.Message] = [
        (
            page_topic(page.pk),
            {
                "type": "update",
                "pageId": page.pk,
                "updatedAt": timestamp(page.updated_at),
                "revision": page.revision,
                "changed": changed,
            },
        )
        for page in pages
    ]
    if workspace_id and SHOWN_IN_TREE.intersection(changed) and pages:
        messages += _to_trees(workspace_id, [page.pk for page in pages])
    events.publish(*messages)


def _to_trees(workspace_id: str, page_ids: list[str]) -> list[events.Message]:
    """Of a restricted page, only those who can open it hear. So do guests, who do not follow the tree."""
    rows = inherited(page_ids)
    _tell_holders({source for _, source, _ in rows})
    if {page_id for page_id, _, restricted in rows if restricted} == set(page_ids):
        return []
    return [(tree_topic(workspace_id), {"type": "tree", "workspaceId": workspace_id})]


def _tell_holders(sources: set[str]) -> None:
    if sources:
        announce_to(holding.user_id for holding in holdings(sources))


def subtree_changed(page: Page) -> None:
    """For a change that takes its subpages along, some of which other people may have been given."""
    below = Inheritance.objects.filter(page__in=subtree_ids(page)).values_list("source", flat=True)
    _tell_holders(set(below.distinct()))
    if messages := _to_trees(page.home_id, [page.pk]):
        events.publish(*messages)


def page_changed(page: Page, *changed: str) -> None:
    announce(page.workspace_id, [page], *changed)


def while_live(page: Page) -> Right:
    return Right(_live_pages, page.pk)


def _live_pages(ids: list[str]) -> Iterable[str]:
    return Page.objects.filter(pk__in=ids, trashed_at=None).values_list("pk", flat=True)

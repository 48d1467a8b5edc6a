"""The events that writes to pages send."""

from collections.abc import Iterable

from apps.core import events
from apps.core.api.fields import timestamp
from apps.core.events.rights import Right
from apps.pages.models import Page

SHOWN_IN_TREE = {"title", "icon", "place", "trashed"}


def page_topic(page_id: str) -> str:
    return f"page:{page_id}"


def tree_topic(workspace_id: str) -> str:
    return f"tree:{workspace_id}"


def announce(workspace_id: str, pages: Iterable[Page], *changed: str) -> None:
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
    if SHOWN_IN_TREE.intersection(changed):
        messages.append((tree_topic(workspace_id), {"type": "tree", "workspaceId": workspace_id}))
    events.publish(*messages)


def page_changed(page: Page, *changed: str) -> None:
    announce(page.workspace_id, [page], *changed)


def while_live(page: Page) -> Right:
    return Right(_live_pages, page.pk)


def _live_pages(ids: list[str]) -> Iterable[str]:
    return Page.objects.filter(pk__in=ids, trashed_at=None).values_list("pk", flat=True)

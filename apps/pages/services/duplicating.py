from typing import Any

from django.db import transaction
from django.db.models import Max
from django.utils import timezone

from apps.accounts.models import User
from apps.attachments.holding import copy_personal_links
from apps.core.bulk import batched
from apps.core.ids import new_ulid
from apps.core.trees import check_depth
from apps.pages.models import Page, PageAttachment, PageTag
from apps.pages.searching import index_pages
from apps.pages.services import live, revisions, tree
from apps.richtext.document import text_attr, walk
from apps.workspaces.access import require_editor

BATCH = 100


@transaction.atomic
def duplicate_page(
    *, actor: User, page: Page, writer: str, include_subpages: bool = False, **changes: Any
) -> list[Page]:
    """The copies, parents first. The top one goes just after the original, unless a `parent_id` is given.

    Tags and attachments come along. History, shares and trashed subpages do not.
    """
    require_editor(actor, page.workspace_id)
    tree.lock_tree(page.workspace_id)
    page = revisions.lock_page(page)
    sources = (
        tree.subtree(page).filter(trashed_at=None) if include_subpages else Page.objects.filter(pk=page.pk)
    )
    new_ids = {pk: new_ulid() for pk in sources.values_list("pk", flat=True)}
    top = {"title": f"{page.title[:1990]} (copy)", **changes, **_place(page, changes)}
    deeper = top["depth"] - page.depth
    check_depth(sources.aggregate(deepest=Max("depth"))["deepest"] + deeper, "Pages")
    fresh = {"created_by": actor, "updated_by": actor, "writer": writer, "workspace_id": page.workspace_id}
    fresh["created_at"] = fresh["updated_at"] = timezone.now()

    def copy(source: Page) -> Page:
        kept = {name: getattr(source, name) for name in (*revisions.STATE_FIELDS, "is_template", "position")}
        place = (
            top
            if source.pk == page.pk
            else {
                "parent_id": new_ids[source.parent_id or ""],
                "path": top["path"] + "".join(f"{new_ids[pk]}/" for pk in source.ancestor_ids[page.depth :]),
                "depth": source.depth + deeper,
            }
        )
        for node in walk(source.content):  # Mentions between the copied pages lead to the copies.
            if node["type"] == "pageMention" and text_attr(node, "pageId") in new_ids:
                node["attrs"]["pageId"] = new_ids[node["attrs"]["pageId"]]
        return Page(pk=new_ids[source.pk], **{**kept, **fresh, **place})

    # The ids are read first, because a copy placed inside the original would be copied again.
    remaining = iter(list(sources.order_by("depth", "position").values_list("pk", flat=True)))
    copies = []
    for batch in batched(remaining, BATCH):
        originals = Page.objects.in_bulk(batch)
        index_pages(created := Page.objects.bulk_create(copy(originals[pk]) for pk in batch))
        for made in created:
            del made.content  # It loads again if it is wanted, so memory does not grow with the subtree.
            copies.append(made)
        _copy_links(batch, new_ids)
    live.page_changed(copies[0], "place")
    return copies


def _place(page: Page, changes: dict[str, Any]) -> dict[str, Any]:
    parent_id = changes.get("parent_id", page.parent_id)
    parent = tree.live_parent(page.workspace_id, parent_id)
    position = (
        tree.next_position(page.workspace_id, parent_id) if "parent_id" in changes else page.position + 1
    )
    tree.free_position(page.workspace_id, parent_id, position)
    path, depth = tree.below(parent)
    return {"parent_id": parent_id, "path": path, "depth": depth, "position": position}


def _copy_links(page_ids: list[str], new_ids: dict[str, str]) -> None:
    tags = PageTag.objects.filter(page_id__in=page_ids)
    PageTag.objects.bulk_create(PageTag(page_id=new_ids[link.page_id], tag_id=link.tag_id) for link in tags)
    PageAttachment.objects.bulk_create(
        PageAttachment(page_id=new_ids[link.page_id], attachment_id=link.attachment_id)
        for link in PageAttachment.objects.filter(page_id__in=page_ids)
    )
    copy_personal_links("page", {pk: new_ids[pk] for pk in page_ids})

from typing import Any

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.attachments.holding import copy_personal_links
from apps.core.bulk import batched
from apps.core.ids import new_ulid
from apps.core.roles import Role
from apps.core.trees import check_depth
from apps.pages.access import facts_on, in_restricted, open_to, role_on
from apps.pages.mentions import lead_to_copies
from apps.pages.models import Page, PageAttachment, PageTag
from apps.pages.searching import index_pages
from apps.pages.services import inheritance, live, revisions, tree
from apps.things.access import checked

BATCH = 100
COPIED_FIELDS = (*revisions.STATE_FIELDS, *revisions.SETTING_FIELDS, "position")


@transaction.atomic
def duplicate_page(
    *, actor: User, page: Page, writer: str, include_subpages: bool = False, **changes: Any
) -> list[Page]:
    """The copies, parents first. The top one goes just after the original, unless a `parent_id` is given.

    Tags and attachments come along. History, shares, and subpages that are trashed or hidden do not.
    The copy of a restricted page is private, so that copying shows nothing to anyone new.
    """
    tree.hold(page.pk)
    page = revisions.lock_page(page)
    checked(role_on(actor, page), Role.VIEWER, "page")
    parent = _parent(actor, page, changes)
    sources = visible_subtree(actor, page) if include_subpages else [page]
    new_ids = {source.pk: new_ulid() for source in sources}
    top = {
        "title": f"{page.title[:1990]} (copy)",
        **changes,
        **_place(page, parent, beside="parent_id" not in changes),
    }
    deeper = top["depth"] - page.depth
    check_depth(sources[-1].depth + deeper, "Pages")
    fresh = {"created_by": actor, "updated_by": actor, "writer": writer, "workspace_id": page.workspace_id}
    fresh["created_at"] = fresh["updated_at"] = timezone.now()

    def copy(source: Page) -> Page:
        kept = {name: getattr(source, name) for name in COPIED_FIELDS}
        place = (
            top
            if source.pk == page.pk
            else {
                "parent_id": new_ids[source.parent_id or ""],
                "path": top["path"] + "".join(f"{new_ids[pk]}/" for pk in source.ancestor_ids[page.depth :]),
                "depth": source.depth + deeper,
            }
        )
        lead_to_copies(source.content, new_ids)
        return Page(pk=new_ids[source.pk], **{**kept, **fresh, **place})

    copies = []
    for batch in batched(new_ids, BATCH):
        originals = Page.objects.in_bulk(batch)
        index_pages(created := Page.objects.bulk_create(copy(originals[pk]) for pk in batch))
        for made in created:
            del made.content  # It loads again if it is wanted, so memory does not grow with the subtree.
            copies.append(made)
        _copy_links(batch, new_ids)
    inheritance.make_private(actor, (new_ids[pk] for pk in _to_keep_private(page, parent) if pk in new_ids))
    inheritance.refresh(copies[0])
    live.page_changed(copies[0], "place")
    return copies


def visible_subtree(actor: User, page: Page) -> list[Page]:
    """The live pages that the actor reaches from this one without passing a hidden one, parents first."""
    reached = {page.pk: page}
    below = tree.subtree(page).filter(open_to(actor), trashed_at=None).only("parent_id", "depth")
    for each in below.order_by("depth", "position"):
        if each.parent_id in reached:
            reached[each.pk] = each
    return list(reached.values())


def _parent(actor: User, page: Page, changes: dict[str, Any]) -> Page | None:
    if "parent_id" in changes:
        return tree.destination(actor, page.home_id, changes["parent_id"])
    return tree.require_room(actor, page.home_id, page.parent_id)


def _place(page: Page, parent: Page | None, *, beside: bool) -> dict[str, Any]:
    parent_id = parent.pk if parent else None
    position = page.position + 1 if beside else tree.next_position(page.home_id, parent_id)
    tree.free_position(page.home_id, parent_id, position)
    path, depth = tree.below(parent)
    return {"parent_id": parent_id, "path": path, "depth": depth, "position": position}


def _to_keep_private(page: Page, parent: Page | None) -> set[str]:
    restricted = set(inheritance.restricted_among(tree.subtree(page)).values_list("pk", flat=True))
    facts = facts_on(page)
    comes_out = (
        in_restricted(facts) and facts.sources[-1] not in tree.facts_below(page.home_id, parent).sources
    )
    return restricted | {page.pk} if comes_out else restricted


def _copy_links(page_ids: list[str], new_ids: dict[str, str]) -> None:
    tags = PageTag.objects.filter(page_id__in=page_ids)
    PageTag.objects.bulk_create(PageTag(page_id=new_ids[link.page_id], tag_id=link.tag_id) for link in tags)
    PageAttachment.objects.bulk_create(
        PageAttachment(page_id=new_ids[link.page_id], attachment_id=link.attachment_id)
        for link in PageAttachment.objects.filter(page_id__in=page_ids)
    )
    copy_personal_links("page", {pk: new_ids[pk] for pk in page_ids})

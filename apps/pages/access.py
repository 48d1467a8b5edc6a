from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.lookup import find
from apps.pages.models import Page, Tag
from apps.workspaces.models import Membership


def pages_of(actor: User) -> QuerySet[Page]:
    """Every page in the actor's workspaces, trash included. Content loads only if it is used."""
    joined = Membership.objects.filter(user=actor).values("workspace_id")
    return Page.objects.filter(workspace_id__in=joined).defer("content")


def visible_pages(actor: User) -> QuerySet[Page]:
    return pages_of(actor).filter(trashed_at=None)


def access_page(actor: User, page_id: str, *, or_trashed: bool = False) -> Page:
    return find(pages_of(actor) if or_trashed else visible_pages(actor), page_id, "Page")


def ancestors(page: Page) -> list[Page]:
    """From the top down."""
    return list(Page.objects.filter(pk__in=page.ancestor_ids).only("title", "icon").order_by("depth"))


def known_tags(actor: User) -> QuerySet[Tag]:
    return Tag.objects.filter(workspace__memberships__user=actor)


def access_tag(actor: User, tag_id: str) -> Tag:
    return find(known_tags(actor), tag_id, "Tag")

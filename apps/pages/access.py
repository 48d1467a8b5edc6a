from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.errors import NotFound
from apps.core.ids import is_ulid
from apps.core.lookup import find
from apps.core.prepared import Prepared
from apps.pages.models import Page, Tag
from apps.workspaces.models import Membership


def pages_of(actor: User | str) -> QuerySet[Page]:
    """Every page in the actor's workspaces, trash included. Content loads only if it is used."""
    joined = Membership.objects.filter(user=actor).values("workspace_id")
    return Page.objects.filter(workspace_id__in=joined).defer("content")


def visible_pages(actor: User | str) -> QuerySet[Page]:
    return pages_of(actor).filter(trashed_at=None)


_page = Prepared(lambda user_id, pk: pages_of(user_id).filter(pk=pk))
_whole_page = Prepared(lambda user_id, pk: pages_of(user_id).filter(pk=pk).defer(None))
_ancestors = Prepared(lambda ids: Page.objects.filter(pk__in=ids).only("title", "icon", "depth"))


def access_page(actor: User, page_id: str, *, or_trashed: bool = False, with_content: bool = False) -> Page:
    page = (_whole_page if with_content else _page).first(actor.pk, page_id) if is_ulid(page_id) else None
    if page is None or (page.trashed_at and not or_trashed):
        raise NotFound("Page not found")
    return page


def ancestors(page: Page) -> list[Page]:
    """From the top down."""
    return sorted(_ancestors(page.ancestor_ids), key=lambda above: above.depth)


def known_tags(actor: User) -> QuerySet[Tag]:
    return Tag.objects.filter(workspace__memberships__user=actor)


def access_tag(actor: User, tag_id: str) -> Tag:
    return find(known_tags(actor), tag_id, "Tag")

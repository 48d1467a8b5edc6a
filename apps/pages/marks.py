"""The pages among a person's favourites and recent views, for the routes that give only pages."""

from django.db.models import Exists, OuterRef, QuerySet

from apps.accounts.models import User
from apps.home.access import RECENT_COUNT
from apps.home.kinds import MarkedApart
from apps.home.models import Favorite, RecentView
from apps.pages.access import visible_pages
from apps.pages.models import Page
from apps.things.addresses import key_of


class PageMarks(MarkedApart):
    favorites_table = "favorites"
    views_table = "recentViews"


def favorite_pages(actor: User) -> list[Page]:
    marks = _on_pages(Favorite.objects.filter(user=actor)).order_by("created_at")
    pages = visible_pages(actor).filter(pk__in=marks.values("page_id")).in_bulk()
    return [pages[pk] for pk in marks.values_list("page_id", flat=True) if pk in pages]


def viewed_pages(actor: User) -> QuerySet:
    """Views with a `page_id`, latest first. The page may be hidden."""
    return _on_pages(RecentView.objects.filter(user=actor)).order_by("-viewed_at")


def recent_views(actor: User) -> list[tuple[RecentView, Page]]:
    is_visible = Exists(visible_pages(actor).filter(pk=OuterRef("page_id")))
    views = list(viewed_pages(actor).filter(is_visible)[:RECENT_COUNT])
    pages = Page.objects.only("title", "icon").in_bulk([view.page_id for view in views])
    return [(view, pages[view.page_id]) for view in views if view.page_id in pages]


def _on_pages(marks: QuerySet) -> QuerySet:
    return marks.filter(thing__of_kind="page").annotate(page_id=key_of("thing", "page"))

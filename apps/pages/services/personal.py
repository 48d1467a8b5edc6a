"""A person's own marks on pages: favourites and recent views. Being able to see the page is enough."""

from django.db.models import QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.core.prepared import Prepared
from apps.pages.access import open_to, visible_pages
from apps.pages.models import Favorite, Page, RecentView

RECENT_COUNT = 10


def favorite_pages(actor: User | str) -> QuerySet[Page]:
    return visible_pages(actor).filter(favorites__user=actor).order_by("favorites__created_at")


_favorites = Prepared(lambda user_id: favorite_pages(user_id).only("title", "icon"))


def favorite_links(actor: User) -> list[Page]:
    """With only what a link shows."""
    return _favorites(actor.pk)


def add_favorite(*, actor: User, page: Page) -> Favorite:
    return Favorite.objects.get_or_create(user=actor, page=page)[0]


def remove_favorite(*, actor: User, page: Page) -> None:
    Favorite.objects.filter(user=actor, page=page).delete()


def recent_views(actor: User) -> QuerySet[RecentView]:
    views = RecentView.objects.filter(open_to(actor, through="page__"), user=actor, page__trashed_at=None)
    return views.select_related("page").defer("page__content").order_by("-viewed_at")[:RECENT_COUNT]


def record_view(*, actor: User, page: Page) -> None:
    RecentView.objects.bulk_create(
        [RecentView(user=actor, page=page, viewed_at=timezone.now())],
        update_conflicts=True,
        unique_fields=["user", "page"],
        update_fields=["viewed_at"],
    )

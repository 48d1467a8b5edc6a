"""A person's own marks. Being able to open the thing is enough."""

from django.utils import timezone

from apps.accounts.models import User
from apps.core.roles import Role
from apps.home.models import Favorite, RecentView
from apps.things.access import access_thing, require


def add_favorite(*, actor: User, address: str) -> Favorite:
    access_thing(actor, address)
    return Favorite.objects.get_or_create(user=actor, thing=address)[0]


def remove_favorite(*, actor: User, address: str) -> None:
    """The thing may be in the trash."""
    require(actor, address, Role.VIEWER)
    Favorite.objects.filter(user=actor, thing=address).delete()


def record_view(*, actor: User, address: str) -> None:
    access_thing(actor, address)
    RecentView.objects.bulk_create(
        [RecentView(user=actor, thing=address, viewed_at=timezone.now())],
        update_conflicts=True,
        unique_fields=["user", "thing"],
        update_fields=["viewed_at"],
    )

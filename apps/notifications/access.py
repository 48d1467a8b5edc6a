from collections.abc import Iterable
from datetime import datetime

from django.db.models import Count, Q, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.core.bulk import batched
from apps.core.errors import NotFound
from apps.core.lookup import find
from apps.core.prepared import Prepared
from apps.notifications.models import Notification, Preferences, Status
from apps.things.access import facts_of, role_given
from apps.things.addresses import MOST_RESOLVED, resolve

FILTERS = (*Status.values, "active", "all")


def hidden_from(actor: User, things: Iterable[str | None]) -> set[str]:
    """That a thing is public does not show its notices, which may quote its comments."""
    addresses = {thing for thing in things if thing}
    opened = facts_of(each for some in batched(addresses, MOST_RESOLVED) for each in resolve(actor, some))
    return addresses - {
        address
        for address, facts in opened.items()
        if not facts.public or role_given(actor, facts._replace(public=False))
    }


def preferences_of(user: User) -> Preferences:
    return Preferences.objects.filter(user=user).first() or Preferences(user=user)


def visible_notifications(actor: User) -> QuerySet[Notification]:
    own = actor.notifications.all()
    hidden = hidden_from(actor, own.exclude(thing=None).values_list("thing", flat=True).distinct())
    return own.exclude(thing__in=hidden) if hidden else own


def access_notification(actor: User, notification_id: str, *, locked: bool = False) -> Notification:
    own = actor.notifications.select_for_update() if locked else actor.notifications.all()
    notification = find(own, notification_id, "Notification")
    if hidden_from(actor, [notification.thing]):
        raise NotFound("Notification not found")
    return notification


def with_status(
    notifications: QuerySet[Notification], status: str, now: datetime | None = None
) -> QuerySet[Notification]:
    if status == "all":
        return notifications
    asleep = Q(state=Status.SNOOZED, snoozed_until__gt=now or timezone.now())
    conditions = {
        "archived": Q(),
        "active": Q(),
        "snoozed": asleep,
        "unread": Q(state__in=(Status.UNREAD, Status.SNOOZED)) & ~asleep,
    }
    return notifications.filter(
        conditions.get(status, Q(state=status)), archived_at__isnull=status != "archived"
    )


@Prepared
def _unread(user_id: str, now: datetime) -> QuerySet:
    unread = with_status(Notification.objects.filter(user=user_id), "unread", now)
    return unread.values_list("thing").annotate(Count("pk"))


def unread_count(actor: User) -> int:
    counts = dict(_unread(actor.pk, timezone.now()))
    hidden = hidden_from(actor, counts)
    return sum(count for thing, count in counts.items() if thing not in hidden)

from django.db.models import Q, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.core.lookup import find
from apps.notifications.models import Notification, Status

FILTERS = (*Status.values, "active", "all")


def access_notification(actor: User, notification_id: str) -> Notification:
    return find(actor.notifications.all(), notification_id, "Notification")


def with_status(notifications: QuerySet[Notification], status: str) -> QuerySet[Notification]:
    if status == "all":
        return notifications
    asleep = Q(state=Status.SNOOZED, snoozed_until__gt=timezone.now())
    conditions = {
        "archived": Q(),
        "active": Q(),
        "snoozed": asleep,
        "unread": Q(state__in=(Status.UNREAD, Status.SNOOZED)) & ~asleep,
    }
    return notifications.filter(
        conditions.get(status, Q(state=status)), archived_at__isnull=status != "archived"
    )


def unread_count(actor: User) -> int:
    return with_status(actor.notifications.all(), "unread").count()

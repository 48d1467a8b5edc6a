from datetime import datetime

from django.db.models import Func, IntegerField, Q, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.core.lookup import find
from apps.core.prepared import Prepared
from apps.notifications.models import Notification, Status

FILTERS = (*Status.values, "active", "all")


def access_notification(actor: User, notification_id: str) -> Notification:
    return find(actor.notifications.all(), notification_id, "Notification")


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
    return unread.values_list(Func("pk", function="COUNT", output_field=IntegerField()))


def unread_count(actor: User) -> int:
    return _unread(actor.pk, timezone.now())[0][0]

from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.core import events
from apps.core.errors import Invalid
from apps.notifications.access import access_notification, visible_notifications, with_status
from apps.notifications.models import Notification, Preferences, Status

STATE_AFTER = {
    "read": Status.READ,
    "unread": Status.UNREAD,
    "snooze": Status.SNOOZED,
    "accept": Status.ACCEPTED,
}
ACTIONS = (*STATE_AFTER, "archive", "unarchive")
#: Time to read it on the screen, and for more to gather.
MAILED_AFTER = timedelta(minutes=10)


def inbox_topic(user_id: str) -> str:
    return f"inbox:{user_id}"


def _announce(*user_ids: str) -> None:
    events.publish(*((inbox_topic(user_id), {"type": "inbox"}) for user_id in user_ids))


@transaction.atomic
def notify(*, recipient: User, **fields: Any) -> Notification:
    _announce(recipient.pk)
    return Notification.objects.create(user=recipient, **fields)


def notify_about(
    *,
    recipient: User,
    thing: str | None,
    actor: User,
    type: str,
    title: str,
    message: str = "",
    link_url: str | None = None,
    **fields: Any,
) -> None:
    """Tell someone what another person did. It is mailed if it stays unread. Nobody hears of their own deeds.

    It is hidden while the recipient cannot open the `thing`, and goes when that does. Give None if they are
    to read it whatever they can open, as with a refusal of access. The link defaults to the thing.
    """
    if recipient != actor:
        notify(
            recipient=recipient,
            thing=thing,
            type=type,
            title=title,
            message=message or None,
            link_url=link_url or thing,
            mail_at=timezone.now() + MAILED_AFTER,
            **fields,
        )


def withhold_mail(*, thing: str, naming: str) -> None:
    """Of the notices whose metadata has this id, because what they quote has been taken back."""
    Notification.objects.filter(thing=thing, mail_at__isnull=False, metadata__contains=naming).update(
        mail_at=None
    )


@transaction.atomic
def act_on(
    *, actor: User, notification_id: str, action: str, snoozed_until: datetime | None = None
) -> Notification:
    notification = access_notification(actor, notification_id, locked=True)
    now = timezone.now()
    if action == "snooze" and snoozed_until is None:
        raise Invalid("To snooze, say until when, in snoozed_until (snoozedUntil outside v1)")
    notification.archived_at = (notification.archived_at or now) if action == "archive" else None
    if action in STATE_AFTER:
        notification.state = STATE_AFTER[action]
        notification.snoozed_until = snoozed_until if action == "snooze" else None
        notification.read_at = (notification.read_at or now) if action in ("read", "accept") else None
    notification.save(update_fields=["state", "snoozed_until", "read_at", "archived_at"])
    _announce(actor.pk)
    return notification


@transaction.atomic
def read_all(*, actor: User) -> None:
    unread = with_status(visible_notifications(actor), "unread")
    unread.update(state=Status.READ, read_at=timezone.now(), snoozed_until=None)
    _announce(actor.pk)


@transaction.atomic
def delete_notification(*, actor: User, notification_id: str) -> None:
    access_notification(actor, notification_id).delete()
    _announce(actor.pk)


def set_preferences(*, actor: User, mail: bool) -> None:
    Preferences.objects.update_or_create(user=actor, defaults={"mail": mail})


def wake_snoozed() -> None:
    """A snooze that has run out reads as unread without this. It is what tells the open tabs."""
    due = Notification.objects.filter(state=Status.SNOOZED, snoozed_until__lte=timezone.now())
    if user_ids := set(due.values_list("user_id", flat=True)):
        with transaction.atomic():
            due.update(state=Status.UNREAD, snoozed_until=None)
            _announce(*user_ids)

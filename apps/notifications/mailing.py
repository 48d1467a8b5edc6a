"""Mails the notices that stay unread. Each has one turn, and all that are waiting go in one mail."""

from allauth.account.models import EmailAddress
from django.conf import settings
from django.db import transaction
from django.template.loader import render_to_string
from django.utils import timezone

from apps.accounts.models import User
from apps.mail.services import queue_mail, sends_mail
from apps.notifications.access import hidden_from, preferences_of
from apps.notifications.models import Notification, Status

MOST_QUOTED = 20


def has_verified_address(user: User) -> bool:
    """Anyone can sign up with any address, and a typo would mail a team's words to a stranger."""
    return EmailAddress.objects.filter(user=user, email=user.email, verified=True).exists()


def mail_unread() -> None:
    due = Notification.objects.filter(mail_at__lte=timezone.now())
    for user_id in set(due.values_list("user", flat=True)):
        _mail(user_id)


@transaction.atomic
def _mail(user_id: str) -> None:
    waiting = Notification.objects.filter(user=user_id, mail_at__isnull=False)
    notices = list(waiting.select_for_update(of=["self"]).select_related("user").order_by("created_at"))
    if not notices:
        return
    waiting.filter(pk__in=[each.pk for each in notices]).update(mail_at=None)
    user = notices[0].user
    if not (sends_mail() and user.is_active and has_verified_address(user) and preferences_of(user).mail):
        return
    hidden = hidden_from(user, (each.thing for each in notices))
    if unread := [each for each in notices if each.status == Status.UNREAD and each.thing not in hidden]:
        context = {
            "notices": unread[:MOST_QUOTED],
            "more": len(unread[MOST_QUOTED:]),
            "site": settings.PUBLIC_URL,
        }
        others = f", and {len(unread) - 1} more" if unread[1:] else ""
        subject = " ".join(f"Scrivenry: {unread[0].title[:200]}{others}".split())
        queue_mail(to=user.email, subject=subject, body=render_to_string("notifications/mail.txt", context))

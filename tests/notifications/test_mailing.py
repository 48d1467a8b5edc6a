from datetime import timedelta

import pytest
import time_machine
from allauth.account.models import EmailAddress
from django.utils import timezone

from apps.accounts.models import User
from apps.mail.models import WaitingMail
from apps.notifications.tasks import mail_unread
from tests.support.access import restrict
from tests.support.backups import backup, restore
from tests.support.comments import say
from tests.support.people import ok, refused

SETTINGS = "/api/notifications/settings"


@pytest.fixture
def page(owner, teammate):
    EmailAddress.objects.create(user=teammate.user, email=teammate.user.email, verified=True)
    return f"/page/{owner.page('Q&A <plan>')}"


def mailed_after(minutes):
    with time_machine.travel(timezone.now() + timedelta(minutes=minutes)):
        mail_unread()
    return list(WaitingMail.objects.all())


def test_unread_notices_are_mailed_together_and_once(owner, teammate, page, settings):
    first = say(owner, page, "@Teammate, it's <b>\nhere")
    say(owner, page, "And @Teammate again")
    ok(teammate.post("/api/notifications", {"title": "From a script"}), 201)
    assert mailed_after(5) == []
    (mail,) = mailed_after(11)
    subject = "Scrivenry: Owner mentioned you on “Q&A <plan>”, and 1 more"
    assert (mail.to, mail.subject) == ("teammate@example.com", subject)
    site = settings.PUBLIC_URL
    assert f"> @Teammate, it's <b>\n> here\n{site}{page}?thread={first['id']}\n" in mail.body
    assert ("again" in mail.body, "script" in mail.body) == (True, False)
    assert mail.body.strip().endswith(f"{site}/settings/notifications")
    assert mailed_after(60) == [mail]


REASONS = {
    "read": lambda it: ok(it["reader"].post("/api/notifications/read-all")),
    "access lost": lambda it: restrict(it["page"], it["owner"]),
    "comment deleted": lambda it: ok(it["owner"].delete(f"/api/comments/{it['comment']}")),
    "switched off": lambda it: ok(it["reader"].patch(SETTINGS, {"mail": False})),
    "unverified": lambda it: EmailAddress.objects.update(verified=False),
    "address changed": lambda it: User.objects.filter(name="Teammate").update(email="new@example.com"),
    "deactivated": lambda it: User.objects.filter(name="Teammate").update(is_active=False),
    "no mail server": lambda it: setattr(it["settings"], "EMAIL_BACKEND", "apps.mail.backends.LogBackend"),
}


@pytest.mark.parametrize("happen", REASONS.values(), ids=REASONS)
def test_no_mail_is_sent_when(owner, teammate, page, settings, happen):
    comment = say(owner, page, "@Teammate")["comments"][0]["id"]
    happen({"owner": owner, "reader": teammate, "page": page, "comment": comment, "settings": settings})
    assert mailed_after(11) == []


def test_the_setting_is_each_persons_own_and_is_in_their_backup(owner, teammate):
    refused(owner.patch(SETTINGS, {"mail": "perhaps"}), 400)
    assert ok(owner.patch(SETTINGS, {"mail": False})) == {"mail": False}
    assert ok(teammate.get(SETTINGS)) == {"mail": True}
    restore(teammate, backup(owner))
    assert ok(teammate.get(SETTINGS)) == {"mail": False}

import re
from importlib import import_module

import pytest
from allauth.account.models import EmailAddress, EmailConfirmationHMAC
from django.apps import apps
from django.test import Client

from apps.accounts.models import User
from apps.core.roles import Role
from tests.support.people import Api, ok, refused
from tests.support.signing_in import logged, who

OLD, NEW, PASSWORD = "owner@example.com", "new@example.com", "secret 1"


def with_password(person, *, confirmed=True):
    person.user.set_password(PASSWORD)
    person.user.save()
    EmailAddress.objects.create(user=person.user, email=person.user.email, primary=True, verified=confirmed)
    person.client.force_login(person.user)
    return person


@pytest.fixture
def me(owner):
    return with_password(owner)


@pytest.fixture
def mailed(settings, mailoutbox, django_capture_on_commit_callbacks):
    """Makes a call on a server that has mail, and returns the recipient and link of each message."""
    settings.ACCOUNT_EMAIL_VERIFICATION = "optional"

    def during(call):
        with django_capture_on_commit_callbacks(execute=True):
            call()
        return [(*mail.to, re.search(r"/accounts/\S+", mail.body)[0]) for mail in mailoutbox]

    return during


def change(person, **fields):
    return person.patch("/api/user", {"currentPassword": PASSWORD, **fields})


def logs_in(email, password):
    return Api().post("/api/auth/login", {"email": email, "password": password}).status_code == 200


def browser(person):
    (client := Client()).force_login(User.objects.get(pk=person.user.pk))
    return client


def change_in_settings(client, email, password=PASSWORD):
    return client.post("/accounts/email/", {"action_add": "", "email": email, "current_password": password})


def addresses(person):
    return list(person.user.emailaddress_set.order_by("pk").values_list("email", "verified"))


def test_a_new_password_ends_other_logins_but_not_this_one_or_keys(me):
    elsewhere, key = browser(me), me.key
    assert ok(change(me, password=" brand new ")) == {"success": True}
    assert (logs_in(OLD, PASSWORD), logs_in(OLD, " brand new ")) == (False, True)
    assert (who(me), who(key), who(elsewhere)) == (OLD, OLD, None)
    assert logged("actor_email", "via", action="password")[-1] == (OLD, "login")


def test_a_new_address_holds_at_once_and_is_unconfirmed(me):
    old_link = f"/accounts/confirm-email/{EmailConfirmationHMAC(EmailAddress.objects.get()).key}/"
    ok(change(me, email="New@Example.com"))
    assert (who(me), logs_in(OLD, PASSWORD), logs_in(NEW, PASSWORD)) == (NEW, False, True)
    browser(me).post(old_link)
    assert addresses(me) == [(NEW, False)]
    assert logged("subject", "details", action="email") == [(NEW, {"before": OLD})]


def test_with_a_mail_server_the_new_address_gets_a_link_that_confirms_it(me, mailed):
    [(recipient, link)] = mailed(lambda: ok(change(me, email=NEW)))
    browser(me).post(link)
    assert (recipient, addresses(me)) == (NEW, [(NEW, True)])


@pytest.mark.parametrize(
    ("fields", "status", "cause"),
    [
        ({"email": NEW, "currentPassword": None}, 400, "send currentPassword"),
        ({"password": "brand new", "currentPassword": ""}, 400, "send currentPassword"),
        ({"password": "brand new", "currentPassword": "wrong"}, 400, "current password is wrong"),
        ({"email": NEW, "password": "short"}, 400, "at least 6 characters"),
        ({"email": "no address", "password": "brand new"}, 400, "email: Enter a valid"),
        ({"email": "Outsider@example.com", "password": "brand new"}, 409, "already exists"),
        ({"email": "outsider@example.com", "currentPassword": "wrong"}, 400, "current password is wrong"),
        ({"password": 1234567}, 400, "Must be a string"),
        ({"newPassword": "brand new"}, 400, "Send it as password"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(me, outsider, fields, status, cause):
    before = list(User.objects.order_by("pk").values())
    assert cause in refused(change(me, name="Renamed", **fields), status)
    assert list(User.objects.order_by("pk").values()) == before
    assert (who(me), addresses(me)) == (OLD, [(OLD, True)])


def test_guesses_here_count_with_those_at_the_login(me, rate_limits):
    replies = [change(me, email=NEW, currentPassword="guess").status_code for _ in range(11)]
    assert replies == [400] * 10 + [429]
    refused(change(me, email=NEW), 429)
    assert not logs_in(OLD, PASSWORD)
    assert len(logged("action", action="login.failed")) == 10


def test_mail_to_new_addresses_is_limited(me, rate_limits, settings):
    settings.ACCOUNT_EMAIL_VERIFICATION = "optional"
    settings.RATE_LIMITS = {**settings.RATE_LIMITS, "signup": (2, 3600)}
    assert [change(me, email=f"{each}@example.com").status_code for each in "abc"] == [200, 200, 429]
    assert who(me) == "b@example.com"


def test_what_was_read_can_be_sent_back_without_a_password(me):
    User.objects.update(name="")
    read = ok(me.get("/api/user"))
    for body in (read, read["user"], {"email": OLD.upper(), "password": None}):
        ok(me.patch("/api/user", body))
    assert addresses(me) == [(OLD, True)]
    ok(me.patch("/api/user", {"user": {**read["user"], "name": "Renamed"}}))
    assert ok(me.get("/api/user"))["user"]["name"] == "Renamed"
    refused(me.patch("/api/user", {"name": ""}), 400)


def test_an_account_without_a_password_says_so_and_can_set_one(owner):
    assert "has no password" in refused(owner.patch("/api/user", {"password": PASSWORD}), 400)
    ok(change(owner, password=PASSWORD, currentPassword=""))
    assert logs_in(OLD, PASSWORD)
    refused(change(owner, password="another one", currentPassword=""), 400)


def test_a_colleague_gains_no_invitation_by_taking_its_address(owner, teammate, outsider):
    project = owner.project()
    ok(change(with_password(teammate), email=NEW))
    added = ok(owner.post(f"{project.url}/members", {"email": NEW, "role": Role.EDITOR}), 201)
    invited = outsider.post(
        f"/api/workspaces/{outsider.workspace.pk}/invitations", {"email": NEW, "role": "editor"}
    )
    assert (added["status"], ok(invited)["member"]) == ("invited", None)
    assert teammate.get(project.url).status_code == 404


def test_settings_replaces_an_unconfirmed_address_at_once(owner, outsider):
    for person, email in ((owner, NEW), (outsider, "second@example.com")):
        client = browser(with_password(person, confirmed=False))
        assert change_in_settings(client, email).status_code == 302
        assert (who(client), addresses(person)) == (email, [(email, False)])
    assert "already exists" in change_in_settings(client, NEW).text
    assert "current password is wrong" in change_in_settings(client, "third@example.com", "guess").text


def test_settings_keeps_a_confirmed_address_until_the_next_is_confirmed(me, mailed):
    client = browser(me)
    assert "current password is wrong" in change_in_settings(client, NEW, "guess").text
    [(_, link)] = mailed(lambda: change_in_settings(client, NEW))
    assert (who(client), addresses(me)) == (OLD, [(OLD, True), (NEW, False)])
    rival = User.objects.create_user(NEW)
    assert client.post(link).status_code == 409
    rival.delete()
    client.post(link)
    assert (who(client), addresses(me)) == (NEW, [(NEW, True)])


def test_the_migration_gives_an_account_without_an_address_the_one_it_asked_for(owner, outsider):
    User.objects.filter(pk=owner.user.pk).update(email="")
    EmailAddress.objects.create(user=owner.user, email=NEW)
    import_module("apps.accounts.migrations.0005_restore_lost_addresses").restore(apps, None)
    assert (who(owner), who(outsider)) == (NEW, "outsider@example.com")
    assert EmailAddress.objects.get().primary

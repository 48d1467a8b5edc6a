from io import StringIO
from urllib.parse import parse_qs, urlsplit

import pytest
from django.core.management import call_command

from apps.accounts.models import User
from tests.support.people import Api, at_once, ok, refused

NEW = {"name": "New Writer", "email": "new@example.com", "password": "123456"}
FORM = {"name": NEW["name"], "email": NEW["email"], "password1": NEW["password"]}


def invite(email):
    call_command("invite", email, stdout=(printed := StringIO()))
    return printed.getvalue().strip()


def test_registering_signs_in_and_makes_a_workspace_with_demo_pages(anonymous):
    assert ok(anonymous.post("/api/auth/register", NEW)) == {"success": True}
    workspace, pages = ok(anonymous.get("/api/workspace")), ok(anonymous.get("/api/pages"))["pages"]
    assert workspace["name"] == "New Writer's Workspace"
    assert "Getting Started" in [page["title"] for page in pages]
    assert {page["workspaceId"] for page in pages} == {workspace["id"]}
    assert User.objects.get().password.startswith("argon2")


def test_the_form_does_the_same(client, db):
    assert client.post("/accounts/signup/", FORM)["Location"] == "/"
    assert "Getting Started" in client.get("/").text


def test_a_taken_address_is_refused_in_any_case(anonymous, client):
    ok(Api().post("/api/auth/register", NEW))
    refused(anonymous.post("/api/auth/register", {**NEW, "email": "NEW@example.com"}), 409)
    assert "already" in client.post("/accounts/signup/", FORM).text
    assert User.objects.count() == 1


def test_of_two_sign_ups_at_once_one_wins(transactional_db):
    replies = at_once(*[lambda: Api().post("/api/auth/register", NEW)] * 2)
    assert sorted(reply.status_code for reply in replies) == [200, 409]


@pytest.mark.parametrize(
    "change", [{"password": "12345"}, {"password": 123456}, {"email": "no"}, {"email": None}, {"name": ""}]
)
def test_bad_details_make_no_account(anonymous, change):
    assert next(iter(change)) in refused(anonymous.post("/api/auth/register", NEW | change), 400)
    assert not User.objects.exists()


def test_closed_registration_refuses_both_ways_in(anonymous, client, settings):
    settings.REGISTRATION = "closed"
    refused(anonymous.post("/api/auth/register", NEW), 403)
    assert "closed" in client.post(invite(NEW["email"]), FORM).text
    assert not User.objects.exists()


def test_an_invitation_admits_its_own_address_only(anonymous, client, settings):
    settings.REGISTRATION = "invite"
    link = invite(NEW["email"])
    token = parse_qs(urlsplit(link).query)["invitation"][0]
    refused(anonymous.post("/api/auth/register", NEW), 403)
    refused(anonymous.post("/api/auth/register", {**NEW, "email": "b@example.com", "invitation": token}), 403)
    assert client.post(link, {**FORM, "email": "b@example.com"}).status_code == 403
    assert client.post(link, FORM).status_code == 302
    assert User.objects.get().email == NEW["email"]


def test_sign_ups_from_one_address_are_limited(db, rate_limits, settings):
    settings.RATE_LIMITS = {**settings.RATE_LIMITS, "signup": (2, 3600)}
    replies = [Api().post("/api/auth/register", {**NEW, "email": f"{n}@example.com"}) for n in range(3)]
    assert [reply.status_code for reply in replies] == [200, 200, 429]

import re
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from apps.accounts.models import User
from tests.support.people import Api, ok, refused

GOOD = {"email": "writer@example.com", "password": "secret 1"}
BAD = {**GOOD, "password": "wrong"}


@pytest.fixture
def account(db):
    return User.objects.create_user(**GOOD)


def test_login_sets_a_cookie_and_logout_ends_it(account, anonymous):
    assert ok(anonymous.post("/api/auth/login", {**GOOD, "email": "Writer@Example.COM"})) == {"success": True}
    assert ok(anonymous.get("/api/user"))["user"]["email"] == GOOD["email"]
    assert ok(anonymous.post("/api/auth/logout")) == {"success": True}
    refused(anonymous.get("/api/user"), 401)


def test_a_wrong_password_and_an_unknown_address_get_the_same_answer(account, anonymous):
    unknown = anonymous.post("/api/auth/login", {**GOOD, "email": "nobody@example.com"})
    assert refused(unknown, 401) == refused(anonymous.post("/api/auth/login", BAD), 401)


def test_a_blocked_account_cannot_log_in_or_use_its_keys(account, anonymous, owner):
    key = owner.key
    User.objects.update(is_active=False)
    refused(anonymous.post("/api/auth/login", GOOD), 401)
    refused(key.get("/api/v1/pages"), 401)
    refused(owner.get("/api/pages"), 401)


def test_the_eleventh_failed_login_waits_even_with_the_right_password(
    account, anonymous, client, rate_limits
):
    for _ in range(5):
        refused(anonymous.post("/api/auth/login", BAD), 401)
        assert client.post("/accounts/login/", {"login": GOOD["email"], "password": "no"}).status_code == 200
    response = anonymous.post("/api/auth/login", GOOD)
    refused(response, 429)
    assert 0 < int(response["Retry-After"]) <= 300
    assert client.post("/accounts/login/", {"login": GOOD["email"], **GOOD}).status_code == 429


def test_the_throttle_lifts_after_five_minutes(account, anonymous, rate_limits, settings):
    settings.REDIS_URL = ""  # Redis keeps its own clock.
    assert [anonymous.post("/api/auth/login", BAD).status_code for _ in range(11)][-1] == 429
    with time_machine.travel(timezone.now() + timedelta(seconds=301)):
        ok(anonymous.post("/api/auth/login", GOOD))


def test_good_logins_are_not_counted(account, rate_limits):
    for _ in range(12):
        ok(Api().post("/api/auth/login", GOOD))


def test_the_admin_sends_people_to_the_throttled_login(client, db):
    assert client.get("/admin/login/")["Location"].startswith("/accounts/login/")


def test_html_forms_need_their_token(account, anonymous):
    assert anonymous.client.post("/accounts/login/", {"login": GOOD["email"], **GOOD}).status_code == 403


def test_a_password_is_reset_by_a_mailed_link(
    account, client, mailoutbox, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        client.post("/accounts/password/reset/", {"email": GOOD["email"]}, headers={"host": "localhost"})
    path = re.search(r"http://127\.0\.0\.1:8000(/accounts/\S+)", mailoutbox[0].body)[1]
    client.post(client.get(path)["Location"], {"password1": "brand new", "password2": "brand new"})
    refused(Api().post("/api/auth/login", GOOD), 401)
    ok(Api().post("/api/auth/login", {**GOOD, "password": "brand new"}))


def test_changing_the_password_ends_other_logins(account, client, anonymous):
    ok(anonymous.post("/api/auth/login", GOOD))
    client.force_login(account)
    form = {"oldpassword": GOOD["password"], "password1": "brand new", "password2": "brand new"}
    assert client.post("/accounts/password/change/", form).status_code == 302
    refused(anonymous.get("/api/user"), 401)


def test_the_profile_changes_with_the_cookie_only(owner):
    assert ok(owner.patch("/api/user", {"name": "Renamed"})) == {"success": True}
    refused(owner.key.patch("/api/user", {"name": "Script"}), 403)
    refused(owner.patch("/api/user", {"name": 5}), 400)
    assert ok(owner.key.get("/api/user"))["user"]["name"] == "Renamed"

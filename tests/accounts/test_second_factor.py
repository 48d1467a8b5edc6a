import io
import re
import subprocess
import sys

import pytest
import time_machine
from allauth.account.models import EmailAddress, EmailConfirmationHMAC
from django.core.cache import cache
from django.core.management import CommandError, call_command
from django.test import Client
from django.utils import timezone

from apps.accounts.models import User
from tests.support.people import Api, at_once, ok
from tests.support.signing_in import KEY, add_second_factor, logged, totp, who

GOOD = {"email": "writer@example.com", "password": "secret 1"}
FORM = {"login": GOOD["email"], "password": GOOD["password"]}
ASK = "/accounts/2fa/authenticate/"


@pytest.fixture(autouse=True)
def still_clock():
    with time_machine.travel(timezone.now(), tick=False):
        yield


@pytest.fixture
def account(db):
    return User.objects.create_superuser(**GOOD)


@pytest.fixture
def codes(account):
    return add_second_factor(account)


def log_in(code):
    return Api().post("/api/auth/login", {**GOOD, "code": code})


def test_the_json_login_needs_a_code(codes, anonymous):
    for extra in ({}, {"code": None}, {"code": ""}, {"code": "no"}, {"code": "٣é"}, {"code": totp(steps=-2)}):
        assert ok(anonymous.post("/api/auth/login", GOOD | extra), 401)["error"] == "second_factor_required"
        assert who(anonymous) is None
    wrong_password = {**GOOD, "password": "wrong", "code": totp()}
    assert ok(anonymous.post("/api/auth/login", wrong_password), 401)["error"] == "unauthorized"
    ok(anonymous.post("/api/auth/login", {**GOOD, "code": f"{totp()[:3]} {totp()[3:]}"}))
    assert who(anonymous) == GOOD["email"]
    assert logged("details", action="login.succeeded") == [{"method": "password", "second_factor": "totp"}]


def test_no_code_is_accepted_twice_nor_an_older_one(codes):
    for code in (totp(), codes[0]):
        ok(log_in(code))
        cache.clear()
        ok(log_in(code), 401)
    ok(log_in(totp(steps=-1)), 401)
    ok(log_in(totp(steps=1)))
    ok(log_in(codes[1]))


def test_of_simultaneous_logins_with_one_code_one_succeeds(transactional_db, codes):
    for code in (totp(), codes[0]):
        replies = at_once(*[lambda code=code: log_in(code)] * 3)
        assert sorted(reply.status_code for reply in replies) == [200, 401, 401]


def test_wrong_codes_are_limited_across_the_form_and_the_json_login(codes, client, rate_limits):
    for _ in range(5):
        ok(log_in("1"), 401)
        client.post("/accounts/login/", FORM)
        assert "That code is wrong" in client.post(ASK, {"code": "1"}).text
    assert int(log_in(totp())["Retry-After"]) <= 300
    assert client.post(ASK, {"code": totp()}).status_code == 429


def test_codes_also_have_a_daily_limit(codes, rate_limits, settings):
    settings.RATE_LIMITS = {**settings.RATE_LIMITS, "code": (2, 86400)}
    assert [log_in("1").status_code for _ in range(3)] == [401, 401, 429]


def test_the_admin_is_reached_only_through_the_code(codes, client):
    assert client.post("/accounts/login/", {**FORM, "next": "/admin/"})["Location"] == ASK
    assert client.post(ASK, {}).status_code == 200
    assert (client.get("/admin/").status_code, who(client)) == (302, None)
    assert client.post(ASK, {"code": codes[0]})["Location"] == "/admin/"
    assert client.get("/admin/").status_code == 200


def test_the_admins_own_form_logs_nobody_in(codes, client):
    form = {"username": GOOD["email"], "password": GOOD["password"]}
    client.post("/admin/login/", form)
    assert who(client) is None
    client.force_login(User.objects.create_user("staff@example.com", is_staff=True))
    client.post("/admin/login/", form)
    assert who(client) == "staff@example.com"


def test_a_code_alone_or_after_starting_again_does_nothing(codes, client):
    assert client.post(ASK, {"code": totp()})["Location"] == "/accounts/login/"
    client.post("/accounts/login/", FORM)
    client.post("/accounts/logout/")
    client.post(ASK, {"code": totp()})
    assert who(client) is None


def test_a_reset_a_confirmation_and_a_sign_up_do_not_get_round_it(
    account, codes, client, mailoutbox, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        client.post("/accounts/password/reset/", {"email": GOOD["email"]})
    link = re.search(r"/accounts/\S+", mailoutbox[0].body)[0]
    client.post(client.get(link)["Location"], dict.fromkeys(("password1", "password2"), GOOD["password"]))
    address, _ = EmailAddress.objects.get_or_create(user=account, email=account.email)
    client.post(f"/accounts/confirm-email/{EmailConfirmationHMAC(address).key}/")
    client.post("/accounts/signup/", {"name": "W", "email": GOOD["email"], "password1": GOOD["password"]})
    ok(client.post("/api/auth/register", {"name": "W", **GOOD}, "application/json"), 409)
    assert who(client) is None
    assert ok(log_in(None), 401)["error"] == "second_factor_required"
    assert logged("action", action="password") == ["password.reset"]


def test_it_is_set_up_renewed_and_turned_off_without_a_verified_address(
    account, client, django_capture_on_commit_callbacks
):
    client.force_login(account)
    activate = "/accounts/2fa/totp/activate/"
    client.post(client.get(activate)["Location"], {"password": GOOD["password"]})
    key = client.get(activate).context["form"].secret
    assert "Incorrect code" in client.post(activate, {"code": "1"}).text
    with django_capture_on_commit_callbacks(execute=True):
        old = client.post(activate, {"code": totp(key)}, follow=True).context["unused_codes"]
        ok(log_in(totp(key)), 401)
        new = client.post("/accounts/2fa/recovery-codes/generate/", follow=True).context["unused_codes"]
    ok(log_in(old[0]), 401)
    ok(log_in(new[0]))
    assert new[1] in client.get("/accounts/2fa/recovery-codes/download/").text
    assert "9 left" in client.get("/accounts/2fa/").text
    client.post("/accounts/2fa/totp/deactivate/")
    ok(log_in(None))
    assert logged("action", action="second_factor") == [
        f"second_factor.{each}" for each in ("added", "codes_replaced", "removed")
    ]


def test_a_login_alone_does_not_show_the_recovery_codes(account, codes, client):
    client.force_login(account)
    page = "/accounts/2fa/recovery-codes/"
    for code, shown in (("1", False), (totp(), True)):
        client.post("/accounts/2fa/reauthenticate/", {"code": code})
        assert (codes[0] in client.get(page, follow=True).text) is shown


def test_an_operator_resets_it_without_seeing_it(account, codes):
    (operator := Client()).force_login(User.objects.create_superuser("operator@example.com"))
    assert operator.get("/admin/mfa/authenticator/").status_code == 404
    assert KEY not in operator.get(f"/admin/accounts/user/{account.pk}/change/").text
    operator.post("/admin/accounts/user/", {"action": "reset_second_factors", "_selected_action": account.pk})
    ok(log_in(None))
    add_second_factor(account)
    call_command("resetsecondfactor", GOOD["email"], stdout=io.StringIO())
    ok(log_in(None))
    with pytest.raises(CommandError, match="no account with a second factor"):
        call_command("resetsecondfactor", GOOD["email"])
    assert logged("actor_email", "via", action="second_factor.reset") == [
        ("operator@example.com", "admin"),
        ("", "server"),
    ]


def test_a_server_starts_without_the_libraries_of_totp_and_single_sign_on():
    script = (
        "import sys, scrivenry.asgi, scrivenry.urls;"
        "print(*{'fido2', 'jwt', 'oauthlib', 'qrcode'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""

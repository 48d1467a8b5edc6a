"""Providers as they really are: terse, behind proxies, privately certified, or broken."""

import contextlib
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import httpx
import pytest
from allauth.account.models import EmailAddress
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from apps.accounts.models import User
from apps.sharing.models import Invitation
from tests.support.people import ok
from tests.support.server import Server, wait_for
from tests.support.signing_in import DISCOVERY, Provider, logged, private_certificates, who, without_none

ADA, START = "ada@example.com", "/accounts/oidc/sso/login/"


def unverified(provider, mark):
    provider.claims = without_none({**provider.claims, "email_verified": mark})


def local_account(*, confirmed):
    user = User.objects.create_user(ADA, "secret 1")
    EmailAddress.objects.create(user=user, email=ADA, primary=True, verified=confirmed)


def attempt(provider, client):
    """The first reply that is no step forward, or else the last."""
    started = client.post(START)
    return provider.sign_in(client) if started.status_code == 200 else started


@pytest.mark.parametrize("mark", [False, None])
@pytest.mark.parametrize("button", ["sign up", "log in"])
def test_an_invitation_admits_an_unverified_address(provider, client, settings, owner, mark, button):
    settings.REGISTRATION = "invite"
    unverified(provider, mark)
    invited = owner.post(
        f"/api/workspaces/{owner.workspace.pk}/invitations", {"role": "editor", "email": ADA}
    )
    link = urlsplit(ok(invited)["invitation"]["url"]).path
    token = link.rpartition("/")[2] if button == "sign up" else ""
    assert provider.sign_in(client, next=link, invitation=token).get("Location") == link
    client.post(link)
    assert owner.workspace.memberships.get(user__email=ADA).role == "editor"
    assert not EmailAddress.objects.get(email=ADA).verified


def test_an_invitation_to_another_address_is_refused_with_both(provider, client, settings, owner):
    settings.REGISTRATION = "invite"
    invitation = Invitation.objects.create(
        thing=owner.workspace.address, email="bob@example.com", role="editor", created_by=owner.user
    )
    refusal = provider.sign_in(client, invitation=invitation.token)
    assert f"is for bob@example.com, but Acme ID knows you as {ADA}" in refusal.text
    assert "@" not in str(logged("subject", "details", action="login"))


@pytest.mark.parametrize("mark", [False, None])
def test_an_unverified_address_gets_an_existing_account_only_if_trusted(provider, configure, client, mark):
    local_account(confirmed=True)
    unverified(provider, mark)
    refusal = provider.sign_in(client)
    assert (refusal.status_code, who(client)) == (409, None)
    assert "SCRIVENRY_OIDC_TRUST_EMAIL" in refusal.text
    configure(SCRIVENRY_OIDC_TRUST_EMAIL="on")
    provider.sign_in(client)
    assert who(client) == ADA


def test_trust_verifies_newcomers_but_hands_them_no_account_that_a_stranger_may_hold(
    provider, configure, client
):
    configure(SCRIVENRY_OIDC_TRUST_EMAIL="on")
    local_account(confirmed=False)
    unverified(provider, None)
    assert provider.sign_in(client).status_code == 409
    provider.claims["email"] = "new@example.com"
    provider.sign_in(client)
    assert EmailAddress.objects.get(email="new@example.com").verified


@pytest.mark.parametrize(
    ("userinfo", "address"),
    [
        ({"sub": "42"}, (ADA, True)),
        ({"sub": 42, "email": None}, (ADA, True)),
        ({"sub": "42", "email": ADA}, (ADA, True)),
        ({"sub": "42", "email": ADA, "email_verified": False}, (ADA, False)),
        ({"sub": "42", "email": "other@example.com"}, ("other@example.com", False)),
    ],
)
def test_the_id_token_says_what_userinfo_leaves_out(provider, client, userinfo, address):
    provider.userinfo = userinfo
    provider.sign_in(client)
    assert list(EmailAddress.objects.values_list("email", "verified", "user__name")) == [(*address, "Ada L")]


def test_a_provider_needs_neither_userinfo_nor_keys(provider, client):
    provider.configuration = {"userinfo_endpoint": None, "jwks_uri": None}
    provider.sign_in(client)
    assert who(client) == ADA


@pytest.mark.parametrize("userinfo", [{"sub": "42"}, {"email": ADA}])
def test_userinfo_about_someone_else_is_refused(provider, client, userinfo):
    provider.sign_in(Client())
    provider.claims["sub"], provider.userinfo = "43", userinfo
    assert (provider.sign_in(client).status_code, who(client)) == (401, None)


def test_the_longest_subject_finds_its_account_again(provider, client):
    provider.claims["sub"] = "s" * 255
    provider.sign_in(Client())
    provider.sign_in(client)
    assert who(client) == ADA


def test_the_way_back_is_the_public_address_or_without_one_the_requests(provider, configure):
    assert provider.visit(Client(headers={"host": "localhost:81"})).startswith(f"http://localhost:81{START}")
    configure(SCRIVENRY_URL="https://notes.example.com")
    back = provider.visit(client := Client(headers={"host": "127.0.0.1:8000"}))
    assert back.startswith(f"https://notes.example.com{START}callback/?")
    client.get(back.removeprefix("https://notes.example.com"))
    assert who(client) == ADA


def test_a_whole_office_logs_in_and_the_configuration_is_read_once(provider, rate_limits, monkeypatch):
    monkeypatch.setattr("apps.onboarding.services.create_demo_pages", lambda **_: None)
    for number in range(21):
        provider.claims |= {"sub": str(number), "email": f"clerk{number}@example.com"}
        assert provider.sign_in(Client()).status_code == 302
    assert User.objects.count() == 21
    assert [provider.paths.count(path) for path in (DISCOVERY, "/keys", "/token")] == [1, 0, 21]


def test_a_private_authority_is_named_as_the_cause_and_can_be_trusted(configure, client, tmp_path, caplog):
    authority, certificate = private_certificates(tmp_path)
    with Provider(certificate) as provider:
        configure(**provider.env)
        refusal = client.post(START)
        assert refusal.status_code == 503
        for said in (refusal.text, caplog.text):
            assert "certificate of Acme ID (unable to get local issuer certificate)" in said
            assert "SCRIVENRY_OIDC_CA_FILE" in said
        configure(SCRIVENRY_OIDC_CA_FILE=authority)
        provider.sign_in(client)
        assert who(client) == ADA
        configure(SCRIVENRY_OIDC_ISSUER=provider.url.replace("127.0.0.1", "localhost"), no_proxy="localhost")
        assert "Hostname mismatch" in client.post(START).text
    for wrong in (tmp_path / "missing.pem", __file__):
        with pytest.raises(ImproperlyConfigured, match="SCRIVENRY_OIDC_CA_FILE must name a file"):
            configure(SCRIVENRY_OIDC_CA_FILE=wrong)


def test_a_wrong_client_secret_is_named(provider, configure, client):
    configure(SCRIVENRY_OIDC_CLIENT_SECRET="mistyped")
    assert "SCRIVENRY_OIDC_CLIENT_SECRET" in provider.sign_in(client).text
    assert logged("action") == ["login.failed"]


def hang(handler):
    handler.server.closing.wait()


def dribble(handler):
    handler.reply(200, b"")
    with contextlib.suppress(ConnectionError):
        while not handler.server.closing.wait(0.05):
            handler.wfile.write(b" ")


FAULTS = {
    "hangs": (hang, "no answer from Acme ID"),
    "dribbles": (dribble, "no answer from Acme ID"),
    "hangs up": (lambda handler: None, "no answer from Acme ID"),
    "fails": (lambda handler: handler.reply(502, b"Bad gateway"), "out of order (error 502)"),
    "shows a page": (lambda handler: handler.reply(200, b"<html>"), "not that of an OpenID provider"),
    "gives a list": (lambda handler: handler.reply(200, ["access_token"]), "not that of an OpenID provider"),
    "goes on": (lambda handler: handler.reply(200, {"a": "a" * 2**21}), "not that of an OpenID provider"),
}


@pytest.mark.parametrize("path", [DISCOVERY, "/token", "/userinfo"])
def test_a_broken_provider_is_explained_and_works_again_once_mended(provider, client, monkeypatch, path):
    for name, (fault, explanation) in FAULTS.items():
        provider.faults = {path: fault}
        with monkeypatch.context() as patch:
            if fault in (hang, dribble):
                patch.setattr("apps.onboarding.sso.calls.DEADLINE_SECONDS", 0.5)
            refusal = attempt(provider, client)
        assert (refusal.status_code, explanation in refusal.text) == (503, True), name
    provider.faults = {}
    provider.sign_in(client)
    assert who(client) == ADA


ODD = st.sampled_from(
    [None, True, 7, 1e400, "", "9" * 11, "a\0", "\ud800", "javascript:1", "http://", [], [{}], {"a": 1}]
)


def odd_fields(*names):
    return st.dictionaries(st.sampled_from(names), ODD, max_size=2)


@hypothesis_settings(max_examples=40)
@given(
    odd=st.tuples(
        st.just("claims"), odd_fields("sub", "email", "email_verified", "name", "exp", "jti", "aud")
    )
    | st.tuples(st.just("token"), odd_fields("access_token", "id_token", "expires_in", "error"))
    | st.tuples(
        st.just("configuration"),
        odd_fields("issuer", "token_endpoint", "userinfo_endpoint", "token_endpoint_auth_methods_supported"),
    )
)
def test_no_odd_value_from_a_provider_is_a_server_error(configure, odd):
    (where, fields), client = odd, Client()
    with Provider() as provider:
        configure(**provider.env)
        provider.claims |= {"email": f"{provider.url[-8:]}@example.com", "jti": provider.url}
        if where == "token":
            provider.faults["/token"] = lambda handler: handler.reply(
                200, {"access_token": "access"} | fields
            )
        else:
            getattr(provider, where).update(fields)
        status = attempt(provider, client).status_code
    assert status in (302, 401, 403, 503)
    assert bool(who(client)) == (status == 302)


def test_a_hung_provider_leaves_the_server_free_for_others(tmp_path):
    def start(client):
        return client.post(START, data={"csrfmiddlewaretoken": token}).status_code

    with Provider() as provider, Server(tmp_path, **provider.env) as server, ThreadPoolExecutor(24) as pool:
        provider.faults[DISCOVERY] = hang
        server.start("--workers", "1")
        with httpx.Client(base_url=server.url, trust_env=False, timeout=30) as client:
            client.get("/accounts/login/")
            token = next(iter(client.cookies.values()))
            calls = [pool.submit(start, client) for _ in range(24)]
            wait_for(lambda: sum(call.done() for call in calls) >= 20)
            assert client.get("/api/health").status_code == 200
            assert len(provider.paths) == 4
            assert [call.result() for call in calls] == [503] * 24

import re
from urllib.parse import parse_qs, urlsplit

import pytest
from allauth.account.models import EmailAddress, EmailConfirmationHMAC
from allauth.socialaccount.models import SocialAccount
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from apps.accounts.models import User
from apps.accounts.registration import invitation_url
from apps.apikeys.services import create_key
from scrivenry.settings.environment import openid_provider
from tests.support.people import ok
from tests.support.signing_in import Provider, add_second_factor, logged, totp, who

ADA, PASSWORD = "ada@example.com", "secret 1"


def local_account(*, verified, email=ADA):
    user = User.objects.create_user(email, PASSWORD)
    EmailAddress.objects.create(user=user, email=email, primary=True, verified=verified)
    return user


def test_a_newcomer_gets_an_account_with_demo_pages_and_finds_it_again(provider, client):
    assert "Continue with Acme ID" in client.get("/accounts/login/").text
    assert provider.sign_in(client, next="/trash")["Location"] == "/trash"
    assert ok(client.get("/api/user"))["user"]["name"] == "Ada L"
    assert "Getting Started" in [page["title"] for page in ok(client.get("/api/pages"))["pages"]]
    assert EmailAddress.objects.get().verified
    assert not User.objects.get().has_usable_password()
    provider.claims["email"] = "renamed@example.com"
    assert provider.sign_in(other := Client(), next="https://elsewhere.example/")["Location"] == "/"
    assert who(other) == ADA
    assert logged("details", action="login") == [{"method": "sso"}] * 2


@pytest.mark.parametrize(("there", "here"), [(True, False), (False, True), ("false", True), (None, True)])
def test_an_address_that_either_side_has_not_verified_links_to_nothing(provider, client, there, here):
    local_account(verified=here)
    provider.claims["email_verified"] = there
    assert provider.sign_in(client).status_code == 409
    assert who(client) is None
    assert not SocialAccount.objects.exists()
    assert logged("action", "subject") == [("login.failed", ADA)]


def test_an_address_that_both_have_verified_links_but_the_code_is_still_asked_for(provider, client):
    add_second_factor(local_account(verified=True))
    ask = provider.sign_in(client)["Location"]
    assert who(client) is None
    client.post(ask, {"code": totp()})
    assert who(client) == ADA
    assert logged("details", action="login") == [{"method": "sso", "second_factor": "totp"}]


def test_someone_without_a_password_can_add_a_second_factor_and_see_its_codes(provider, client):
    provider.sign_in(client)
    key = client.get(activate := "/accounts/2fa/totp/activate/").context["form"].secret
    assert len(client.post(activate, {"code": totp(key)}, follow=True).context["unused_codes"]) == 10


def test_a_reassigned_address_and_another_issuers_subject_get_no_account(provider, client, settings):
    provider.sign_in(Client())
    provider.claims["sub"] = "43"
    assert provider.sign_in(client).status_code == 409
    with Provider() as second:
        settings.OIDC = {**settings.OIDC, "issuer": second.url}
        second.claims["email"] = "bob@example.com"
        second.sign_in(client)
    assert who(client) == "bob@example.com"


def test_only_the_accounts_holder_can_confirm_its_address(db, client, outsider):
    user = local_account(verified=False)
    link = f"/accounts/confirm-email/{EmailConfirmationHMAC(EmailAddress.objects.get()).key}/"
    assert client.post(link)["Location"].startswith("/accounts/login/")
    client.force_login(outsider.user)
    client.post(link)
    assert not EmailAddress.objects.get(user=user).verified
    client.force_login(user)
    client.post(link)
    assert EmailAddress.objects.get(user=user).verified


@pytest.mark.parametrize("verified", [False, True])
def test_a_reset_shuts_out_whoever_held_an_unconfirmed_account(
    db, client, settings, mailoutbox, django_capture_on_commit_callbacks, verified
):
    settings.ACCOUNT_EMAIL_VERIFICATION = "optional"
    user = local_account(verified=verified)
    create_key(actor=user, name="left behind")
    SocialAccount.objects.create(user=user, provider="sso", uid="earlier")
    EmailAddress.objects.create(user=user, email="earlier@example.com")
    (earlier := Client()).force_login(user)
    with django_capture_on_commit_callbacks(execute=True):
        client.post("/accounts/password/reset/", {"email": ADA})
    form = client.get(re.search(r"/accounts/\S+", mailoutbox[0].body)[0])["Location"]
    client.post(form, {"password1": "brand new", "password2": "brand new"})
    left = (user.api_keys, user.socialaccount_set, user.emailaddress_set.exclude(email=ADA))
    assert [each.exists() for each in left] == [verified] * 3
    assert who(earlier) is None


def test_it_is_connected_and_disconnected_in_settings_after_giving_the_password(provider, client):
    client.force_login(local_account(verified=False, email="other@example.com"))
    confirm = provider.sign_in(client, process="connect")["Location"]
    assert not SocialAccount.objects.exists()
    assert "Disconnect" in client.post(confirm, {"password": PASSWORD}, follow=True).text
    provider.sign_in(elsewhere := Client())
    assert who(elsewhere) == "other@example.com"
    client.post("/accounts/sso/", {"account": SocialAccount.objects.get().pk})
    assert not SocialAccount.objects.exists()
    assert logged("action", action="sso") == ["sso.connected", "sso.disconnected"]


def test_the_only_way_in_cannot_be_disconnected_or_taken(provider, client, outsider):
    provider.sign_in(client)
    client.post("/accounts/sso/", {"account": SocialAccount.objects.get().pk})
    (other := Client()).force_login(outsider.user)
    provider.sign_in(other, process="connect")
    assert SocialAccount.objects.get().user.email == ADA


@pytest.mark.parametrize(
    ("registration", "signup", "invited", "verified", "admitted"),
    [
        ("open", "registration", None, False, True),
        ("closed", "registration", ADA, True, False),
        ("closed", "open", None, True, True),
        ("invite", "registration", None, True, False),
        ("invite", "registration", "bob@example.com", True, False),
        ("invite", "registration", "bob@example.com", False, False),
        ("invite", "registration", ADA, False, True),
        ("invite", "registration", ADA, True, True),
    ],
)
def test_who_may_sign_up(provider, client, settings, registration, signup, invited, verified, admitted):
    settings.REGISTRATION, settings.OIDC["signup"] = registration, signup
    provider.claims["email_verified"] = verified
    token = parse_qs(urlsplit(invitation_url(invited)).query)["invitation"][0] if invited else ""
    assert provider.sign_in(client, invitation=token).status_code == (302 if admitted else 403)
    assert list(EmailAddress.objects.values_list("verified", flat=True)) == [verified] * admitted


@pytest.mark.parametrize("spoiled", [{"aud": "another"}, {"iss": "https://another.example"}, {"exp": 1}])
def test_a_bad_token_is_refused(provider, client, spoiled):
    provider.token_claims = spoiled
    assert provider.sign_in(client).status_code == 401
    assert not User.objects.exists()


def test_an_answer_works_only_in_the_browser_that_asked(provider, client):
    assert Client().get(provider.visit(client)).status_code == 401
    assert not User.objects.exists()


def test_no_address_a_blocked_account_and_a_silent_provider(provider, client, settings):
    provider.sign_in(Client())
    User.objects.update(is_active=False)
    assert provider.sign_in(client)["Location"] == "/accounts/inactive/"
    provider.claims = {"sub": "nameless"}
    assert "No email address" in provider.sign_in(client).text
    settings.OIDC["issuer"] = f"{provider.url}/wrong"
    assert client.post("/accounts/oidc/sso/login/").status_code == 503
    assert who(client) is None


def test_without_a_provider_there_is_no_trace_of_it(db, client):
    assert "Continue with" not in client.get("/accounts/login/").text
    assert client.post("/accounts/oidc/sso/login/").status_code == 404


@pytest.mark.parametrize(("issuer", "client_id"), [("https://id.example", ""), ("http://id.example", "a")])
def test_an_incomplete_or_unsafe_provider_stops_the_server(monkeypatch, issuer, client_id):
    monkeypatch.setenv("SCRIVENRY_OIDC_ISSUER", issuer)
    monkeypatch.setenv("SCRIVENRY_OIDC_CLIENT_ID", client_id)
    with pytest.raises(ImproperlyConfigured, match="SCRIVENRY_OIDC_ISSUER"):
        openid_provider()

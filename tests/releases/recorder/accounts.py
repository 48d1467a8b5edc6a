"""People, their logins and keys, and the team."""

import re

from tests.releases.instance import Caller
from tests.releases.recorder.story import OWNER, TEAM
from tests.support.signing_in import totp

REGISTERED = ("owner", "teammate", "viewer", "outsider", "guarded", "deactivated", "auditor", "latecomer")


def account(story, name):
    return story.accounts.setdefault(name, {"email": f"{name}@example.com", "password": f"pässword {name}"})


def new_key(story, person, name, **options):
    made = person.post("/api/api-keys", {"name": name, **options})
    return story.secret(made["key"]), made["apiKey"]["id"]


def invite(story, role, **address):
    made = story.owner.post(
        f"/api/workspaces/{story.ids['workspace']}/invitations", {"role": role, **address}
    )
    return made["invitation"]["url"].rpartition("/")[2]


def begin(story):
    """Long enough ago for logins, keys and invitations to have run out."""
    for name in REGISTERED:
        person = story.add_caller(name)
        person.post("/api/auth/register", {"name": name.title(), **account(story, name)})
        story.ids[name] = person.get("/api/user")["user"]["id"]
        story.ids[f"{name}_workspace"] = person.get("/api/workspace")["id"]
        person.key = new_key(story, person, "Script")[0]
    story.secret(account(story, "outsider")["email"], ["outsider", "operator", "auditor"])
    story.secret(account(story, "guarded")["email"], ["guarded", "operator", "auditor"])
    story.add_caller("expired_login", cookies=story.owner.cookies)
    story.add_caller("expired_key", key=new_key(story, story.owner, "For a month", expiresIn="30d")[0])

    team = {"name": story.mark("team", TEAM), "icon": "🏔️"}
    story.ids["workspace"] = story.owner.post("/api/workspaces", team)["workspace"]["id"]
    for name, role in (("teammate", "editor"), ("viewer", "viewer"), ("deactivated", "editor")):
        token = invite(story, role, email=account(story, name)["email"])
        story.callers[name].post("/api/invitations/accept", {"token": token})
    story.ids["expired_invitation"] = story.secret(
        invite(story, "viewer", email="slow@example.com"), ["owner"]
    )


def log_in_again(story):
    for name in REGISTERED:
        story.callers[name].cookies.clear()
        with Caller(story.instance) as browser:
            assert browser.submit("/accounts/login/", **as_form(account(story, name))).is_redirect
        story.callers[name].cookies = browser.cookies


def as_form(credentials):
    return {"login": credentials["email"], "password": credentials["password"]}


def add_keys_and_invitations(story):
    owner = story.owner
    name = story.mark("keyname", ["owner"])
    story.add_caller("reader", key=new_key(story, owner, name, scope="read", expiresIn="1y")[0])
    key, key_id = new_key(story, owner, "Revoked")
    owner.call("DELETE", f"/api/api-keys/{key_id}")
    story.add_caller("revoked_key", key=key)
    story.add_caller("anonymous")
    owner.post("/api/user/tour")
    owner.patch("/api/user", {"name": "Öwner Владелец"})
    owner.patch("/api/workspace", {"name": story.mark("ownspace", OWNER), "icon": "🔒"})

    invited = story.secret("invited@example.com", OWNER)
    story.ids["invitation"] = story.secret(invite(story, "editor", email=invited), ["owner"])
    story.ids["open_invitation"] = story.secret(invite(story, "viewer"), ["owner"])
    story.ids["sign_up_link"] = re.search(
        r"http://[^/]+(\S+)", story.instance.manage("invite", "new@example.com")
    )[1]


def add_second_factor(story):
    person, address = story.guarded, "/accounts/2fa/totp/activate/"
    person.submit("/accounts/reauthenticate/", password=account(story, "guarded")["password"])
    key = re.search(r"\b[A-Z2-7]{32}\b", person.browse("GET", address).text)[0]
    with story.instance.same_clock():
        code = totp(key)
    token = person.cookies["csrftoken"]  # Opening the screen again would draw another key.
    assert person.browse("POST", address, data={"csrfmiddlewaretoken": token, "code": code}).is_redirect
    used, *unused = person.text_of("/accounts/2fa/recovery-codes/download/").split()
    with Caller(story.instance) as elsewhere:
        elsewhere.log_in(account(story, "guarded"), code=used).raise_for_status()
    story.more["second_factor"] = {"key": story.secret(key), "used": used, "unused": unused}


def add_identity(story, provider):
    provider.claims = {
        "sub": "7",
        "email": "federated@example.com",
        "email_verified": True,
        "name": "Federated",
    }
    provider.log_in(story.add_caller("federated"))
    story.ids["federated"] = story.federated.get("/api/user")["user"]["id"]
    story.more["identity"] = provider.claims


def administer(story):
    """An operator lets one person read the audit log, and blocks another."""
    credentials = account(story, "operator")
    story.instance.manage(
        *("createsuperuser", "--noinput", "--email", credentials["email"]),
        DJANGO_SUPERUSER_PASSWORD=credentials["password"],
    )
    operator = story.add_caller("operator")
    operator.submit("/accounts/login/", **as_form(credentials))

    def permission(codename):
        return story.instance.sql(f"SELECT id FROM auth_permission WHERE codename = '{codename}'")[0][0]

    def change(name, **fields):
        fields |= {"email": account(story, name)["email"], "name": name.title()}
        assert operator.submit(f"/admin/accounts/user/{story.ids[name]}/change/", **fields).is_redirect

    assert operator.submit(
        "/admin/auth/group/add/", name="Auditors", permissions=permission("view_record")
    ).is_redirect
    group = story.instance.sql("SELECT id FROM auth_group")[0][0]
    change("auditor", is_active="on", is_staff="on", groups=group, user_permissions=permission("view_group"))
    change("deactivated", is_subscriber="on")
    story.add_caller("deactivated_key", key=story.deactivated.key)
    with Caller(story.instance) as guesser:
        guesser.log_in(account(story, "owner"), password="a wrong guess")
    for (digest,) in story.instance.sql("SELECT password FROM accounts_user"):
        story.secret(digest[-24:])

from urllib.parse import urlsplit

import pytest
from allauth.account.models import EmailAddress
from django.utils import timezone

from apps.accounts.models import User
from apps.audit.models import Record
from apps.pages.models import Page
from apps.search.upkeep import problems
from apps.sharing.models import Invitation
from apps.workspaces.models import Membership
from tests.support.people import Api, Person, at_once, count_queries, declined, ok, refused


def base(owner):
    return f"/api/workspaces/{owner.workspace.pk}"


def member(owner, person):
    return f"{base(owner)}/members/{person.user.pk}"


def roles(owner):
    return {each["name"]: each["role"] for each in ok(owner.get(f"{base(owner)}/members"))["members"]}


def invite(owner, role="editor", **fields):
    """Returns the token."""
    reply = ok(owner.post(f"{base(owner)}/invitations", {"role": role, **fields}))
    return reply["invitation"]["url"].rpartition("/")[2]


def accept(person, token):
    return person.post("/api/invitations/accept", {"token": token})


def recorded():
    return list(
        Record.objects.filter(action__regex="^(member|workspace)")
        .order_by("pk")
        .values_list("action", "subject")
    )


def sign_up(email, token):
    account = {"name": "New", "email": email, "password": "long enough", "invitation": token}
    return (client := Api()), client.post("/api/auth/register", account).status_code


def test_an_address_gives_nothing_until_its_link_is_confirmed_with_it(owner, outsider, anonymous):
    page, token = owner.page(), invite(owner, email="Outsider@example.com")
    assert "Create an account" in anonymous.get(f"/invitation/{token}").text
    assert "Join</button>" in outsider.get(f"/invitation/{token}").text
    assert outsider.post(f"/invitation/{token}").status_code == 403  # Without the form's own token.
    refused(outsider.get(f"/api/pages/{page}"), 404)
    refused(accept(Person("other"), token), 403)
    assert ok(accept(outsider, token))["workspace"]["role"] == "editor"
    ok(outsider.patch(f"/api/pages/{page}", {"title": "Ours"}))
    refused(accept(outsider, token), 404)
    refused(owner.post(f"{base(owner)}/invitations", {"role": "viewer", "email": outsider.user.email}), 409)
    assert recorded() == [("member.invited", outsider.user.email), ("member.added", outsider.user.email)]


def test_a_verified_address_is_added_at_once(owner, outsider):
    EmailAddress.objects.create(user=outsider.user, email=outsider.user.email, verified=True)
    reply = ok(owner.post(f"{base(owner)}/invitations", {"role": "viewer", "email": outsider.user.email}))
    assert (reply["invitation"], reply["member"]["userId"]) == (None, outsider.user.pk)
    assert roles(owner) == {"Owner": "owner", "Outsider": "viewer"}


def test_an_open_link_serves_many_and_changes_no_members_role(owner, viewer, outsider):
    token = invite(owner)
    for person in (owner, viewer, outsider, Person("other")):
        ok(accept(person, token))
    assert roles(owner) == {"Owner": "owner", "Viewer": "viewer", "Outsider": "editor", "Other": "editor"}
    refused(owner.post(f"{base(owner)}/invitations", {"role": "owner"}), 400)


def test_a_link_dies_when_replaced_expired_or_withdrawn(owner, outsider):
    replaced, token = invite(owner), invite(owner)
    refused(accept(outsider, replaced), 404)
    Invitation.objects.update(expires_at=timezone.now())
    refused(accept(outsider, token), 410)
    assert outsider.get(f"/invitation/{token}").status_code == 410
    ok(owner.delete(f"{base(owner)}/invitations/{Invitation.objects.get().pk}"))
    refused(accept(outsider, token), 404)


def test_only_owners_who_can_write_see_the_links(owner, teammate, project):
    token, url = invite(owner), f"{base(owner)}/invitations"
    assert token in owner.key.get(url).text
    assert token in owner.get("/settings/workspace").text
    assert "url" not in ok(owner.new_key(scope="read").get(url))["invitations"][0]
    refused(teammate.get(url), 403)
    assert token not in teammate.get("/settings/workspace").text
    project.add(teammate, "editor")
    link = ok(owner.post(f"{project.url}/members", {"email": "a@example.com", "role": "viewer"}), 201)[
        "invitation_url"
    ]
    for address in (
        f"{project.url}/members",
        f"/project/{project.id}/members",
        f"/api/access?thing=/project/{project.id}",
    ):
        assert link in owner.get(address).text
        assert link not in teammate.get(address).text
    assert link not in owner.new_key(scope="read").get(f"{project.url}/members").text


def test_an_invitation_lets_its_addressee_sign_up_unless_registration_is_closed(owner, project, settings):
    ok(owner.post(f"{project.url}/members", {"email": "b@example.com", "role": "viewer"}), 201)
    token, for_project, for_anyone = (
        invite(owner, email="a@example.com"),
        Invitation.objects.get(email="b@example.com").token,
        invite(owner),
    )
    settings.REGISTRATION = "closed"
    assert sign_up("a@example.com", token)[1] == 403
    assert "Create an account" not in Api().get(f"/invitation/{token}").text
    settings.REGISTRATION = "invite"
    assert sign_up("b@example.com", token)[1] == 403
    assert "a@example.com" in Api().get(f"/accounts/signup/?invitation={token}").text
    client, status = sign_up("a@example.com", token)
    assert (status, list(roles(owner))) == (200, ["Owner"])
    ok(accept(client, token))
    assert (sign_up("b@example.com", for_project)[1], sign_up("c@example.com", for_anyone)[1]) == (200, 200)
    Invitation.objects.update(expires_at=timezone.now())
    assert sign_up("d@example.com", for_anyone)[1] == 403


def test_invitations_are_mailed_within_a_limit(
    owner, rate_limits, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.RATE_LIMITS = {**settings.RATE_LIMITS, "signup": (1, 3600)}
    ok(owner.patch("/api/workspace", {"name": "R&D\nBcc: x"}))
    with django_capture_on_commit_callbacks(execute=True):
        token = invite(owner, email="a@example.com")
        refused(owner.post(f"{base(owner)}/invitations", {"role": "viewer", "email": "b@example.com"}), 429)
    (mail,) = mailoutbox
    assert (mail.to, mail.subject) == (["a@example.com"], "Scrivenry: Owner invites you to R&D Bcc: x")
    assert Invitation.objects.get().url in mail.body
    assert token not in str(list(Record.objects.values()))


def test_someone_demoted_or_removed_cannot_come_back_by_a_link(owner, teammate):
    page = owner.page()
    ok(owner.patch(member(owner, teammate), {"role": "owner"}))
    own, as_editor, as_viewer = (
        invite(teammate, "owner", email="alias@example.com"),
        invite(owner),
        invite(owner, "viewer"),
    )
    invite(owner, email="guest@example.com")
    ok(owner.patch(member(owner, teammate), {"role": "viewer"}))
    refused(teammate.patch(f"/api/pages/{page}", {"title": "x"}), 403)
    assert [accept(teammate, token).status_code for token in (own, as_editor, as_viewer)] == [404, 404, 200]
    ok(owner.delete(member(owner, teammate)))
    refused(teammate.get(f"/api/pages/{page}"), 404)
    assert [each.email for each in Invitation.objects.all()] == ["guest@example.com"]
    assert [action for action, _ in recorded()[-2:]] == ["member.role_changed", "member.removed"]


def test_the_last_owner_must_hand_over_before_leaving(owner, teammate, viewer):
    refused(owner.delete(member(owner, owner)), 409)
    refused(owner.patch(member(owner, owner), {"role": "editor"}), 409)
    refused(teammate.patch(member(owner, teammate), {"role": "owner"}), 403)
    refused(owner.post(f"{base(owner)}/hand-over", {"userId": owner.user.pk}), 400)
    ok(owner.post(f"{base(owner)}/hand-over", {"userId": teammate.user.pk}))
    assert roles(owner) == {"Owner": "editor", "Teammate": "owner", "Viewer": "viewer"}
    assert recorded() == [("workspace.handed_over", teammate.user.email)]
    for person in (owner, viewer):
        ok(person.delete(member(owner, person)))
    assert roles(teammate) == {"Teammate": "owner"}
    assert owner.get("/").status_code == 200


@pytest.mark.parametrize("leaving", [True, False])
def test_two_owners_going_at_once_leave_one(transactional_db, leaving):
    one = Person("one")
    two = Person("two", joins=one.workspace, role="owner")
    first, second = (member(one, each) for each in ((one, two) if leaving else (two, one)))
    replies = at_once(lambda: one.delete(first), lambda: two.delete(second))
    assert [reply.status_code for reply in replies].count(200) == 1
    assert Membership.objects.get().role == "owner"


def test_the_admin_keeps_an_owner_and_records_changes(owner, viewer, client):
    client.force_login(User.objects.create_superuser("operator@example.com"))

    def save(*new_roles):
        form = {"name": "x", "memberships-TOTAL_FORMS": 2, "memberships-INITIAL_FORMS": 2}
        for at, (person, role) in enumerate(zip((owner, viewer), new_roles, strict=True)):
            row = {"id": person.user.memberships.get().pk, "user": person.user.pk, "role": role}
            form |= {f"memberships-{at}-{name}": value for name, value in row.items()}
        return client.post(f"/admin/workspaces/workspace/{owner.workspace.pk}/change/", form)

    assert "needs an owner" in save("editor", "viewer").text
    assert save("owner", "editor").status_code == 302
    assert recorded() == [("member.role_changed", viewer.user.email)]


def test_screens_follow_the_browsers_choice_but_the_api_does_not(owner, outsider):
    second = ok(owner.post("/api/workspaces", {"name": "Second"}))["workspace"]["id"]
    assert [each["id"] for each in ok(owner.get("/api/workspaces"))["workspaces"]] == [
        owner.workspace.pk,
        second,
    ]
    owner.client.cookies["workspace"] = second
    for screen in (
        "/",
        "/trash",
        "/tags",
        "/templates",
        "/import",
        "/settings/workspace",
        "/inbox",
        "/project",
    ):
        assert owner.get(screen).context["workspace"].pk == second
    assert ok(owner.get("/api/workspace"))["id"] == owner.workspace.pk
    assert ok(owner.post("/api/pages", {}))["page"]["workspaceId"] == owner.workspace.pk
    for stale in (outsider.workspace.pk, "junk"):
        owner.client.cookies["workspace"] = stale
        assert owner.get("/").context["workspace"] == owner.workspace


def test_deleting_a_workspace_takes_its_pages_from_everyone(owner, teammate, things):
    counted = ok(owner.get(base(owner)))["workspace"]
    assert (counted["pageCount"], counted["memberCount"]) == (Page.objects.count(), 4)
    refused(teammate.delete(base(owner)), 403)
    ok(owner.delete(base(owner)))
    assert not Page.objects.exists()
    assert ok(teammate.get("/api/workspaces"))["workspaces"] == []
    refused(owner.get(f"/api/public/{things['share']}"), 404)
    assert recorded()[-1] == ("workspace.deleted", counted["name"])
    assert not list(problems())


def test_a_viewer_is_shown_no_control_that_writes(owner, viewer, things):
    screens = (
        "/",
        "/trash",
        "/tags",
        "/templates",
        "/settings/workspace",
        f"/page/{things['page']}",
        "/parts/page-tree",
    )
    mine, theirs = ("".join(person.get(screen).text for screen in screens) for person in (owner, viewer))
    actions = "new-page row-menu restore-item empty-trash new-tag use-template"
    actions += " use-own-template invite-link reply resolve"
    for control in ('draggable="true"', "data-api", *(f'data-action="{name}"' for name in actions.split())):
        assert (control in mine, control in theirs) == (True, False), control


def test_listing_members_takes_the_same_queries_for_more(owner):
    def counts():
        return [
            count_queries(lambda url=url: owner.get(url))
            for url in (f"{base(owner)}/members", "/settings/workspace")
        ]

    few = counts()
    for name in "abc":
        Person(name, joins=owner.workspace, role="viewer")
        invite(owner, email=f"{name}@example.org")
    assert counts() == few


def test_a_projects_members_are_managed_by_cookie_and_its_invitations_expire(
    owner, teammate, outsider, project
):
    url, email = f"{project.url}/members", teammate.user.email
    ok(owner.post(url, {"email": email, "role": "editor"}), 201)
    ok(owner.patch(f"{url}/{email}", {"role": "viewer"}))
    declined(teammate.post(url, {"email": "a@example.com", "role": "owner"}), 403)
    assert teammate.delete(f"{url}/{email}").status_code == 204
    assert recorded() == [(f"member.{action}", email) for action in ("added", "role_changed", "removed")]
    link = ok(owner.post(url, {"email": outsider.user.email, "role": "viewer"}), 201)["invitation_url"]
    assert "Create an account" in Api().get(urlsplit(link).path).text
    Invitation.objects.update(expires_at=timezone.now())
    assert outsider.get(urlsplit(link).path).status_code == 410

import pytest
from allauth.account.models import EmailAddress
from django.utils import timezone

from apps.accounts.models import User
from apps.audit.models import Record
from apps.sharing.models import Invitation
from apps.things.models import Grant
from tests.support.access import grant, group
from tests.support.lists import Table
from tests.support.people import Person, count_queries, ok, refused
from tests.support.sharing import access, inbox, roles, share


@pytest.fixture
def private(owner):
    return f"/page/{owner.page('Plans', private=True)}"


def test_a_colleague_is_granted_at_once_told_once_and_can_be_changed_and_removed(owner, teammate, private):
    made = ok(share(owner, private, "editor", email="Teammate@example.com"))
    assert (made["invitation"], made["grant"]["email"]) == (None, "teammate@example.com")
    assert (
        ok(share(owner, private, "viewer", email=teammate.user.email))["grant"]["id"] == made["grant"]["id"]
    )
    assert access(teammate, private)["role"] == "viewer"
    assert inbox(teammate) == ["Owner shared “Plans” with you"]
    ok(owner.delete(f"/api/access/{made['grant']['id']}"))
    refused(teammate.get(f"/api/access?thing={private}"), 404)
    assert inbox(teammate) == []
    logged = Record.objects.filter(subject=teammate.user.email).order_by("pk")
    assert [each.action for each in logged] == ["member.added", "member.role_changed", "member.removed"]


def test_only_a_known_address_is_granted_at_once(owner, teammate, outsider, private):
    User.objects.filter(pk=teammate.user.pk).update(email_changed_at=timezone.now())
    for person in (teammate, outsider):
        reply = ok(share(owner, private, email=person.user.email))
        assert (reply["grant"], "/invitation/" in reply["invitation"]["url"]) == (None, True)
    EmailAddress.objects.create(user=outsider.user, email=outsider.user.email, verified=True)
    assert ok(share(owner, private, email=outsider.user.email))["invitation"] is None
    assert [each["email"] for each in access(owner, private)["invitations"]] == [teammate.user.email]
    assert "url" not in access(owner.new_key(scope="read"), private)["invitations"][0]
    assert access(outsider, private)["invitations"] == []


def test_several_addresses_are_all_used_or_none(owner, teammate, private):
    emails = [teammate.user.email, "new@example.com", "NEW@example.com"]
    assert "“nonsense”" in refused(share(owner, private, emails=[*emails, "nonsense"]), 400)
    assert (Grant.objects.count(), Invitation.objects.count()) == (1, 0)
    reply = ok(share(owner, private, emails=emails))
    assert [each["email"] for each in reply["grants"] + reply["invitations"]] == emails[:2]


def test_a_group_is_told_and_a_workspace_gets_the_role_of_its_grant(owner, teammate, viewer, project):
    address = f"/project/{project.id}"
    ok(share(owner, address, "editor", groupId=group(owner.workspace, "Design", owner, viewer).pk))
    ok(share(owner, address, "commenter", workspaceId=owner.workspace.pk))
    assert roles(teammate, address) == {"Owner": "owner", "Viewer": "editor", "Teammate": "commenter"}
    assert (inbox(viewer), inbox(owner)) == (["Owner shared “Novel” with you"], [])


def test_bad_input_gets_a_clear_answer(owner, outsider, private, project):
    foreign = group(outsider.workspace, "Theirs").pk
    document, table = f"/document/{project.document('a')['id']}", f"/list/{Table(owner).id}"
    own = access(owner, private)["grants"][0]["id"]
    before = list(Grant.objects.values())
    for reply, status, words in [
        (share(owner, private), 400, "exactly one"),
        (share(owner, private, email="a@example.com", groupId=foreign), 400, "exactly one"),
        (share(owner, private, groupId=foreign), 404, "Group not found"),
        (share(owner, private, workspaceId=outsider.workspace.pk), 404, "Workspace not found"),
        (share(owner, private, "admin", email="a@example.com"), 400, "role"),
        (share(owner, "/nothing/1", email="a@example.com"), 400, "thing"),
        (share(owner, document, email="a@example.com"), 400, f"Share /project/{project.id}"),
        (share(owner, owner.workspace.address, email="a@example.com"), 400, "Invite people"),
        (share(owner, private, email=owner.user.email), 409, "needs an owner"),
        (share(owner, table, email=owner.user.email), 409, "stays its owner"),
        (owner.delete(f"/api/access/{own}"), 409, "needs an owner"),
        (owner.patch("/api/access", {"thing": table, "inherits": False}), 400, "A list cannot"),
        (owner.get("/api/access"), 400, "thing"),
    ]:
        assert words in refused(reply, status)
    assert list(Grant.objects.values()) == before


def test_anyone_may_give_up_their_own_grant_but_no_other(owner, viewer, teammate, private):
    own, other = grant(private, "viewer", viewer), grant(private, "editor", teammate)
    refused(viewer.delete(f"/api/access/{other.pk}"), 403)
    ok(viewer.delete(f"/api/access/{own.pk}"))
    assert refused(viewer.delete(f"/api/access/{other.pk}"), 404) == "Grant not found"


def test_restricting_and_undoing_it_say_who_loses_and_gains(owner, teammate):
    address = f"/page/{teammate.page()}"

    def switch(**body):
        reply = ok(teammate.patch("/api/access", {"thing": address, **body}))
        changed = [[each["name"] for each in reply[side]["people"]] for side in ("gaining", "losing")]
        return reply["access"]["inherits"], *changed

    assert switch(inherits=False) == (False, [], ["Owner"])
    assert roles(teammate, address) == {"Teammate": "owner"}
    assert switch(inherits=True, preview=True) == (False, ["Owner"], [])
    refused(owner.get(f"/api/access?thing={address}"), 404)
    assert switch(inherits=True) == (True, ["Owner"], [])
    assert access(owner, address)["role"] == "owner"


def test_each_reason_is_given_without_naming_a_hidden_ancestor(owner, teammate, viewer, outsider):
    top = owner.page("Top")
    child = f"/page/{teammate.page('Child', top)}"
    grant(f"/page/{top}", "commenter", group(owner.workspace, "Design", viewer))
    grant(child, "viewer", outsider)
    seen = {each["name"]: each for each in access(viewer, child)["people"]}
    reasons = {
        name: [(why["via"], why["name"], why["source"] and why["source"]["title"]) for why in each["reasons"]]
        for name, each in seen.items()
    }
    member = ("membership", owner.workspace.name, None)
    assert reasons == {
        "Owner": [member],
        "Teammate": [("creator", None, None), member],
        "Viewer": [member, ("group", "Design", "Top")],
        "Outsider": [("user", None, None)],
    }
    assert [name for name, each in seen.items() if each["guest"]] == ["Outsider"]


def test_a_member_learns_that_access_comes_from_above_but_not_from_where(owner, teammate, private):
    child = f"/page/{owner.page('Child', private[6:])}"
    grant(child, "viewer", teammate)
    reply = teammate.get(f"/api/access?thing={child}")
    assert "Plans" not in reply.text
    assert private not in reply.text
    assert ok(reply)["access"]["people"][0]["reasons"][-1]["inherited"]


@pytest.mark.parametrize("role", ["editor", "owner"])
def test_a_guest_learns_of_no_members_and_no_groups(owner, teammate, outsider, project, role):
    design = group(owner.workspace, "Design", teammate)
    for address in (f"/page/{owner.page()}", f"/project/{project.id}"):
        grant(address, "viewer", design)
        grant(address, role, outsider)
        text = outsider.get(f"/api/access?thing={address}").text
        for hidden in ("teammate", "Design", owner.workspace.name):
            assert hidden not in text
        assert ("owner@" in text) == (role == "owner" and "project" in address)
    assert [each["type"] for each in ok(outsider.get("/api/access/grantees"))["grantees"]] == ["workspace"]


def test_a_document_says_whose_access_it_follows(owner, outsider, project):
    address = f"/document/{project.document('a')['id']}"
    seen = access(owner, address)
    assert (seen["shareable"], seen["follows"]["thing"]) == (False, f"/project/{project.id}")
    ok(owner.patch(project.url, {"visibility": "public"}))
    seen = access(outsider, address)
    assert (seen["role"], seen["public"], seen["people"], seen["keeperId"]) == ("viewer", True, [], None)


def test_access_and_groups_take_the_same_queries_for_more_people(owner):
    address = f"/page/{owner.page()}"
    urls = (f"/api/access?thing={address}", f"/api/workspaces/{owner.workspace.pk}/groups")

    def counts_with(names):
        for name in names:
            person = Person(name, joins=owner.workspace, role="viewer")
            grant(address, "editor", person)
            grant(address, "editor", group(owner.workspace, name, person))
            ok(share(owner, address, email=f"{name}@example.org"))
        return [count_queries(lambda url=url: owner.get(url)) for url in (*urls, "/api/access/grantees")]

    assert counts_with("a") == counts_with("bcd")


def test_a_directory_can_be_shared_but_not_a_single_file(owner, teammate, files):
    ok(files.post("mkdir", parent_path="home", name="Scans"))
    ok(files.upload("home/Scans", "a.txt"), 201)
    directory, file = (
        "/file/" + ok(files.post("link", path=path))["url"].rpartition("/")[2]
        for path in ("home/Scans", "home/Scans/a.txt")
    )
    assert "Share its directory" in refused(share(owner, file, email="new@example.com"), 400)
    ok(share(owner, directory, email=teammate.user.email))
    assert roles(teammate, directory) == {"Owner": "owner", "Teammate": "viewer"}
    seen = access(teammate, file)
    assert (seen["shareable"], seen["follows"]["thing"]) == (False, directory)


def test_sharing_part_of_a_mounted_root_does_not_show_who_else_was_given_the_root(owner, outsider, files):
    ok(files.post("mkdir", parent_path="one", name="Scans"))
    directory = "/file/" + ok(files.post("link", path="one/Scans"))["url"].rpartition("/")[2]
    grant(directory, "owner", outsider)
    assert roles(outsider, directory) == {"Outsider": "owner"}

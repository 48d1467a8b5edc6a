from urllib.parse import urlsplit

import pytest
from django.test import Client

from apps.sharing.models import Invitation
from tests.support.access import grant, group
from tests.support.backups import backup, restore
from tests.support.people import Person, ok, refused
from tests.support.sharing import access, share


def invite(person, address, email, role="editor"):
    """Returns the link's path."""
    return urlsplit(ok(share(person, address, role, email=email))["invitation"]["url"]).path


def accept(person, link):
    return person.post("/api/invitations/accept", {"token": link.rpartition("/")[2]})


def test_confirming_an_invitation_leads_to_its_thing(owner, outsider, client):
    address = f"/page/{owner.page('Plans')}"
    link = invite(owner, address, outsider.user.email)
    assert "“Plans” is shared with you" in Client().get(link).text
    refused(accept(Person("other"), link), 403)
    client.force_login(outsider.user)
    assert client.get(link).status_code == 200
    assert client.get(link.replace("/inv", "/project-inv")).status_code == 404
    refused(outsider.get(f"/api/access?thing={address}"), 404)
    assert client.post(link).url == address
    assert (access(outsider, address)["role"], access(outsider, address)["guest"]) == ("editor", True)
    assert client.get(link).status_code == 404


def test_a_projects_invitation_is_the_same_under_both_routes(owner, outsider, project):
    address = f"/project/{project.id}"
    link = invite(owner, address, outsider.user.email)
    assert link.startswith("/project-invitation/")
    assert ok(owner.get(f"{project.url}/members"))[1]["invitation_url"].endswith(link)
    grant(address, "owner", outsider)
    assert ok(accept(outsider, link))["shared"]["thing"] == address
    assert access(outsider, address)["role"] == "owner"


def test_it_ends_with_its_makers_right_however_that_ends(owner, teammate, outsider, project):
    address, owners = f"/project/{project.id}", group(owner.workspace, "Owners", teammate)
    grant(address, "owner", owners)
    link = invite(teammate, address, outsider.user.email)
    ok(owner.delete(f"/api/groups/{owners.pk}/members/{teammate.user.pk}"))
    refused(accept(outsider, link), 404)
    assert access(owner, address)["invitations"] == []
    ok(share(owner, address, "owner", email=teammate.user.email))
    refused(accept(outsider, link), 404)


def test_it_rests_in_the_trash_and_can_be_withdrawn(owner, outsider):
    page = owner.page()
    link = invite(owner, f"/page/{page}", outsider.user.email)
    ok(owner.delete(f"/api/pages/{page}"))
    assert outsider.get(link).status_code == 404
    ok(owner.post(f"/api/pages/{page}/restore"))
    assert outsider.get(link).status_code == 200
    ok(owner.delete(f"/api/invitations/{Invitation.objects.get().pk}"))
    assert outsider.get(link).status_code == 404


@pytest.mark.parametrize(("hands_over", "status"), [(True, 200), (False, 404)])
def test_a_workspaces_invitations_pass_to_its_heir_but_not_to_any_other_owner(
    owner, teammate, outsider, hands_over, status
):
    base = f"/api/workspaces/{owner.workspace.pk}"
    link = ok(owner.post(f"{base}/invitations", {"role": "editor"}))["invitation"]["url"]
    if hands_over:
        ok(owner.post(f"{base}/hand-over", {"userId": teammate.user.pk}))
    else:
        ok(owner.patch(f"{base}/members/{teammate.user.pk}", {"role": "owner"}))
    ok(owner.delete(f"{base}/members/{owner.user.pk}"))
    assert accept(outsider, link).status_code == status


def test_a_workspace_invites_several_addresses_or_none_and_takes_them_along_when_deleted(owner, viewer):
    base, emails = f"/api/workspaces/{owner.workspace.pk}", ["a@example.com", viewer.user.email]
    refused(owner.post(f"{base}/invitations", {"role": "commenter", "emails": [*emails, "b@"]}), 400)
    assert not Invitation.objects.exists()
    reply = ok(owner.post(f"{base}/invitations", {"role": "commenter", "emails": emails}))
    assert [each["role"] for each in reply["invitations"] + reply["members"]] == ["commenter", "viewer"]
    ok(owner.delete(base))
    assert not Invitation.objects.exists()


def test_a_restore_withdraws_the_invitations_to_what_it_replaces(owner, project):
    for address in (f"/page/{owner.page()}", f"/project/{project.id}"):
        invite(owner, address, "new@example.com")
    ok(owner.post(f"/api/workspaces/{owner.workspace.pk}/invitations", {"role": "editor"}))
    restore(owner, backup(owner))
    assert not Invitation.objects.exists()

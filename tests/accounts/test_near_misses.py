"""A field that looks as if it did something either does it or is refused."""

from datetime import timedelta

import pytest
from django.utils import timezone

from apps.core.api.fields import timestamp
from apps.links.models import Link
from apps.sharing.models import Invitation
from tests.support.people import declined, ok, refused


def in_days(days):
    return timestamp(timezone.now() + timedelta(days=days))


def names(person):
    return [each["name"] for each in ok(person.get("/api/workspaces"))["workspaces"]]


@pytest.mark.parametrize("naming", ["?workspace_id", "?workspaceId", "id", "workspaceId", "workspace_id"])
def test_a_rename_goes_to_the_workspace_that_is_named(owner, outsider, naming):
    def rename(workspace_id):
        query, body = (f"{naming}={workspace_id}", {}) if "?" in naming else ("", {naming: workspace_id})
        return owner.patch(f"/api/workspace{query}", {"name": "Renamed", **body})

    ok(rename(ok(owner.post("/api/workspaces", {"name": "Team"}))["workspace"]["id"]))
    refused(rename(outsider.workspace.pk), 404)
    assert names(owner) == ["Owner's Workspace", "Renamed"]


def test_a_workspace_can_be_sent_back_but_not_to_another(owner):
    team = ok(owner.post("/api/workspaces", {"name": "Team"}))["workspace"]["id"]
    read = ok(owner.get(f"/api/workspace?workspace_id={team}"))
    ok(owner.patch(f"/api/workspace?workspace_id={team}", {**read, "name": "Crew"}))
    elsewhere = owner.patch(f"/api/workspace?workspace_id={owner.workspace.pk}", read)
    assert "disagree" in refused(elsewhere, 400)
    assert names(owner) == ["Owner's Workspace", "Crew"]


def test_a_key_expires_however_that_is_asked_for(owner):
    def make(**fields):
        return owner.post("/api/api-keys", {"name": "Script", **fields})

    assert ok(make(expires_in="30d"))["apiKey"]["expiresAt"][:10] == in_days(30)[:10]
    assert ok(make(expiresAt=(soon := in_days(2))))["apiKey"]["expiresAt"] == soon
    assert "future" in refused(make(expiresAt=in_days(-1)), 400)
    assert '"scope": "read"' in refused(make(readOnly=True), 400)


def test_a_share_can_be_sent_back_as_it_came_or_changed(owner):
    url = f"/api/pages/{owner.page()}/share"
    read = ok(owner.post(url, {"allow_editing": True, "expires_in": 60, "password": "sesame"}))
    share = read["share"]
    assert share["allowEditing"]
    assert share["expiresAt"]
    assert ok(owner.post(url, share)) == ok(owner.post(url, read)) == read
    assert ok(owner.post(url, {**share, "expiresAt": (later := in_days(3))}))["share"]["expiresAt"] == later
    assert "send password" in refused(owner.post(url, {**share, "hasPassword": False}), 400)
    assert "future" in refused(owner.post(url, {"expiresAt": in_days(-1)}), 400)
    Link.objects.update(expires_at=timezone.now())
    assert ok(owner.post(url, ok(owner.get(url))["share"]))["share"]["expiresAt"] is None


@pytest.mark.parametrize(
    "fields", [{"emails": []}, {"emails": "a@example.com"}, {"email_address": "a@b.c"}, {"expiresIn": 60}]
)
def test_an_invitation_is_not_wider_or_longer_than_was_asked(owner, fields):
    refused(
        owner.post(f"/api/workspaces/{owner.workspace.pk}/invitations", {"role": "editor", **fields}), 400
    )
    assert not Invitation.objects.exists()


def test_a_member_can_be_sent_back_but_not_as_another(owner, teammate, viewer, project):
    url = f"/api/workspaces/{owner.workspace.pk}/members"
    _, first, second = ok(owner.get(url))["members"]
    assert ok(owner.patch(f"{url}/{first['userId']}", first))["member"] == first
    refused(owner.patch(f"{url}/{first['userId']}", second), 400)
    project.add(teammate, "editor")
    member, url = ok(owner.get(f"{project.url}/members"))[1], f"{project.url}/members/Teammate@example.com"
    assert ok(owner.patch(url, member)) == member
    assert "cannot be changed" in declined(owner.patch(url, {**member, "email": "b@example.com"}), 400)


def test_the_tour_can_be_asked_for_again_and_needs_no_body(owner):
    for sent, seen in (
        ({"body": b"x", "content_type": "text/plain"}, True),
        ({"body": {"hasSeenTour": False}}, False),
    ):
        ok(owner.post("/api/user/tour", **sent))
        assert ok(owner.get("/api/user/tour")) == {"hasSeenTour": seen}


def test_a_project_is_made_as_visible_as_was_asked(owner, outsider):
    made = ok(owner.post("/api/projects", {"name": "Novel", "visibility": "public"}), 201)
    assert ok(outsider.get(f"/api/projects/{made['id']}"))["visibility"] == "public"


def test_naming_a_member_does_not_delete_the_workspace(owner, teammate):
    refused(owner.delete(f"/api/workspaces/{owner.workspace.pk}", {"userId": teammate.user.pk}), 400)
    assert names(teammate) == ["Owner's Workspace"]

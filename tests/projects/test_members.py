from urllib.parse import urlsplit

from allauth.account.models import EmailAddress

from tests.support.people import Person, declined, ok, refused


def invite(project, email, role="editor"):
    return project.person.key.post(f"{project.versioned}/members", {"email": email, "role": role})


def test_a_teammate_is_added_at_once_and_can_be_changed_and_removed(owner, teammate, project):
    added = ok(invite(project, "Teammate@example.com"), 201)
    assert added == {"email": "teammate@example.com", "role": "editor", "status": "active"}
    refused(invite(project, "teammate@example.com"), 409)
    body = {"project_id": project.id, "name": "a"}
    ok(teammate.post("/api/documents", body), 201)
    declined(teammate.patch(project.url, {"name": "Mine"}), 403)
    member = f"{project.versioned}/members/teammate@example.com"
    assert ok(owner.key.patch(member, {"role": "viewer"}))["role"] == "viewer"
    declined(teammate.post("/api/documents", body), 403)
    assert [each["role"] for each in ok(teammate.key.get(f"{project.versioned}/members"))] == [
        "owner",
        "viewer",
    ]
    assert owner.key.delete(member).status_code == 204
    declined(teammate.get(project.url), 404)
    refused(owner.key.delete(member), 404)


def test_a_verified_address_is_added_at_once(outsider, project):
    EmailAddress.objects.create(user=outsider.user, email=outsider.user.email, verified=True)
    assert "invitation_url" not in ok(invite(project, outsider.user.email), 201)
    ok(outsider.get(project.url))


def test_a_stranger_must_open_the_invitation_with_that_address(outsider, viewer, project):
    link = urlsplit(ok(invite(project, outsider.user.email), 201)["invitation_url"]).path
    declined(outsider.get(project.url), 404)
    project.add(viewer, "viewer")
    assert link not in viewer.key.get(f"{project.versioned}/members").text
    assert Person("other").get(link).status_code == 403
    assert outsider.get(link).url == f"/project/{project.id}"
    ok(outsider.get(project.url))
    assert outsider.get(link).status_code == 404


def test_the_maker_stays_the_owner_and_others_may_leave(owner, viewer, project):
    project.add(viewer, "viewer")
    refused(owner.key.delete(f"{project.versioned}/members/owner@example.com"), 400)
    refused(invite(project, "a@example.com", "admin"), 400)
    assert viewer.key.delete(f"{project.versioned}/members/viewer@example.com").status_code == 204


def test_a_public_project_can_be_read_by_anyone_signed_in(owner, outsider, anonymous, project):
    document = project.document("a", "text")["id"]
    file = f"{project.versioned}/versions/1/files/{document}"
    refused(outsider.key.get(file), 403)
    assert ok(owner.patch(project.url, {"visibility": "public"}))["visibility"] == "public"
    assert ok(outsider.key.get(file))["content"] == "text"
    assert ok(outsider.get("/api/projects")) == []
    refused(outsider.key.delete(file), 403)
    refused(outsider.key.get(f"{project.versioned}/members"), 403)
    declined(outsider.patch(f"/api/documents/{document}", {"content": "x"}), 403)
    refused(anonymous.get(file), 401)

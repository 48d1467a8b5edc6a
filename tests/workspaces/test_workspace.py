from apps.accounts.models import User
from tests.support.people import ok, refused


def test_the_workspace_is_a_bare_object_that_its_owner_can_change(owner):
    changed = ok(owner.patch("/api/workspace", {"name": "Studio", "icon": "🎨"}))
    assert set(changed) == {"id", "name", "icon", "createdAt", "updatedAt"}
    assert (changed["name"], changed["icon"]) == ("Studio", "🎨")
    assert ok(owner.key.get("/api/workspace")) == changed
    refused(owner.patch("/api/workspace", {"name": " "}), 400)


def test_a_teammate_reads_it_but_cannot_rename_it(owner, teammate):
    assert ok(teammate.get("/api/workspace"))["id"] == owner.workspace.pk
    refused(teammate.patch("/api/workspace", {"name": "Mine"}), 403)


def test_an_account_made_by_an_operator_gets_one_workspace_when_it_needs_it(client, db):
    client.force_login(User.objects.create_superuser("operator@example.com"))
    assert ok(client.get("/api/workspace")) == ok(client.get("/api/workspace"))

from datetime import timedelta

import pytest
from django.utils import timezone

from apps.core.ids import new_ulid
from apps.sharing.models import AccessRequest
from tests.support.access import grant, group
from tests.support.lists import Table
from tests.support.people import ok, refused
from tests.support.sharing import access, inbox, share


def ask(person, address):
    return person.post("/api/access/requests", {"thing": address})


def test_hidden_and_missing_things_look_alike(owner, outsider, project):
    hidden, missing = f"/page/{owner.page()}", f"/page/{new_ulid()}"
    screens = [outsider.get(address) for address in (hidden, missing, f"{hidden}/history")]
    assert {(each.status_code, each.text) for each in screens} == {(404, screens[0].text)}
    assert "Ask for access" in screens[0].text
    assert ok(ask(outsider, hidden)) == ok(ask(outsider, missing))
    assert [each.thing for each in AccessRequest.objects.all()] == [hidden]
    assert "Ask for access" not in owner.get(f"/project/{project.id}/folder/none").text


def test_owners_hear_once_and_the_asker_hears_when_it_is_granted(owner, teammate, project):
    address, document = f"/project/{project.id}", f"/document/{project.document('a')['id']}"
    for asked in (document, address):
        ok(ask(teammate, asked))
    (notice,) = ok(owner.get("/api/notifications"))["notifications"]
    (request,) = access(owner, address)["requests"]
    assert notice["title"] == "Teammate asks for access to “Novel”"
    assert notice["linkUrl"] == f"{address}?share=%2Fproject%2F{project.id}&asked={request['id']}"
    assert inbox(teammate) == []
    ok(share(owner, address, email=request["email"]))
    assert inbox(teammate) == ["Owner gave you access to “Novel”"]
    assert not AccessRequest.objects.exists()


@pytest.mark.parametrize("way", ["parent", "group", "inheriting"])
def test_the_asker_hears_however_access_comes(owner, teammate, way):
    top = owner.page("Top", private=True)
    ok(ask(teammate, f"/page/{owner.page('Child', top)}"))
    if way == "parent":
        ok(share(owner, f"/page/{top}", workspaceId=owner.workspace.pk))
    elif way == "group":
        grant(f"/page/{top}", "viewer", design := group(owner.workspace, "Design"))
        ok(owner.put(f"/api/groups/{design.pk}/members/{teammate.user.pk}"))
    else:
        ok(owner.patch("/api/access", {"thing": f"/page/{top}", "inherits": True}))
    assert inbox(teammate) == ["Owner gave you access to “Child”"]


def test_a_stranger_who_asked_is_let_in_by_an_answer_and_not_by_their_address(owner, outsider):
    address = f"/page/{owner.page('Plans')}"
    ok(ask(outsider, address))
    (request,) = access(owner, address)["requests"]
    assert not request["known"]
    assert ok(share(owner, address, email=request["email"]))["invitation"]
    refused(outsider.get(f"/api/access?thing={address}"), 404)
    ok(owner.post(f"/api/access/requests/{request['id']}", {"role": "commenter"}))
    assert (access(outsider, address)["role"], inbox(outsider)) == (
        "commenter",
        ["Owner gave you access to “Plans”"],
    )
    assert access(owner, address)["requests"] == access(owner, address)["invitations"] == []


def test_a_dismissed_request_tells_the_asker_nothing(owner, outsider):
    address = f"/page/{owner.page()}"
    ok(ask(outsider, address))
    ok(owner.delete(f"/api/access/requests/{AccessRequest.objects.get().pk}"))
    assert (access(owner, address)["requests"], inbox(outsider)) == ([], [])


def test_asking_is_limited_whether_or_not_the_thing_exists(outsider, rate_limits, settings):
    settings.RATE_LIMITS = {**settings.RATE_LIMITS, "access_request": (1, 3600)}
    ok(ask(outsider, f"/page/{new_ulid()}"))
    refused(ask(outsider, f"/page/{new_ulid()}"), 429)


def gap(person, thing, page):
    return ok(person.get(f"/api/access/readers?thing={thing}&readersOf={page}"))["gap"]


def test_a_mentioned_list_is_shared_with_the_workspace_and_guests(owner, teammate, viewer, outsider):
    page, table = f"/page/{owner.page()}", f"/list/{Table(owner).id}"
    grant(page, "viewer", outsider)
    grant(page, "viewer", group(owner.workspace, "Design", viewer))
    grant(table, "editor", teammate)
    found = gap(owner, table, page)
    assert [each["name"] for each in found["people"]] == ["Outsider", "Viewer"]
    assert [each["id"] for each in found["grantees"]] == [owner.workspace.pk, outsider.user.pk]
    theirs = gap(teammate, table, page)
    assert (theirs["count"], theirs["canShare"], theirs["people"]) == (2, False, [])
    ok(owner.post("/api/access/readers", {"thing": table, "readersOf": page}))
    assert [access(each, table)["role"] for each in (teammate, viewer, outsider)] == [
        "editor",
        "viewer",
        "viewer",
    ]
    assert gap(owner, table, page)["count"] == 0


def test_a_restricted_pages_mention_is_shared_with_its_group_only(owner, teammate, viewer, project):
    page, document = f"/page/{owner.page(private=True)}", f"/document/{project.document('a')['id']}"
    grant(page, "editor", group(owner.workspace, "Design", viewer))
    ok(owner.post("/api/access/readers", {"thing": document, "readersOf": page}))
    assert [each["name"] for each in access(owner, f"/project/{project.id}")["grants"]] == ["Owner", "Design"]
    assert teammate.get(project.url).status_code == 404


def test_a_request_that_has_waited_a_week_can_be_made_again(owner, outsider):
    address = f"/page/{owner.page()}"
    ok(ask(outsider, address))
    AccessRequest.objects.update(created_at=timezone.now() - timedelta(days=8))
    ok(ask(outsider, address))
    assert (len(inbox(owner)), AccessRequest.objects.count()) == (2, 1)

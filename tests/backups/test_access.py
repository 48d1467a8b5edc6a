"""Private pages and grants in a person's backup and restore."""

import io
import json

import pytest
from django.core.management import call_command

from apps.backups import safety
from apps.core.roles import Role
from apps.pages.models import Page
from apps.things.access import people_of
from apps.things.models import Grant
from apps.things.services import is_restricted
from apps.workspaces.models import Membership
from tests.support.access import grant, group, restrict
from tests.support.backups import all_rows, backup, restore, row_of
from tests.support.comments import follow
from tests.support.documents import doc
from tests.support.lists import Table, folder
from tests.support.people import SECRET, ok, refused


def at(page_id):
    return f"/page/{page_id}"


def place(page_id):
    return Page.objects.values_list("workspace", "parent").get(pk=page_id)


def workspaces(person):
    return sorted(Membership.objects.filter(user=person.user).values_list("workspace__name", flat=True))


def verify():
    call_command("verify", stdout=io.StringIO())


def test_a_backup_has_nothing_of_a_hidden_page_and_keeps_what_is_visible_below_it(owner, teammate):
    top = owner.page("Top")
    hidden = teammate.page(SECRET, top, private=True, content=doc(SECRET))
    given = teammate.page("Given", hidden)
    grant(at(given), Role.VIEWER, owner)
    ok(teammate.post(f"/api/pages/{hidden}/versions"))
    teammate.attach(hidden, SECRET.encode(), f"{SECRET}.txt")
    teammate.comment(hidden, SECRET)
    teammate.tag("Tag", hidden)
    teammate.share(hidden)
    ok(teammate.delete(f"/api/pages/{hidden}"))

    file = backup(owner)

    assert [word for word in (SECRET, hidden) if word in json.dumps(file)] == []
    assert {name for name, count in file["stats"].items() if count} - {"notifications"} == {
        *("workspaces", "pages", "tags", "restrictions", "trashItems")
    }
    restore(owner, file)
    copy = Page.objects.exclude(pk=given).get(title="Given")
    assert (copy.parent.title, copy.workspace.name) == ("Top", "Owner's Workspace (restored)")
    assert is_restricted(copy.address)
    assert people_of(copy.address) == {owner.user.pk: Role.OWNER}
    verify()


def test_a_backup_has_no_mark_or_notice_of_a_page_that_was_hidden_since(owner, teammate):
    hidden, binned = teammate.page(SECRET), teammate.page("Binned")
    for page in (hidden, binned):
        ok(owner.post("/api/favorites", {"pageId": page}))
        ok(owner.post("/api/recent", {"pageId": page}))
        follow(owner, at(page))
        teammate.comment(page, "Theirs")
    restrict(at(hidden), teammate)
    ok(teammate.delete(f"/api/pages/{binned}"))

    file = backup(owner)

    assert [word for word in (SECRET, hidden) if word in json.dumps(file)] == []
    assert [row["thing"] for row in file["data"]["notifications"]] == [at(binned)]
    assert [file["stats"][name] for name in ("favorites", "recentViews", "followings")] == [1, 1, 1]


def test_a_private_page_in_a_team_is_replaced_where_it_is(owner, teammate):
    team_page = owner.page(SECRET)
    diary = teammate.page("Diary", team_page, private=True)
    monday, gone = teammate.page("Monday", diary), teammate.page("Gone", private=True)
    picture = teammate.attach(monday)
    owner.tag(SECRET, team_page)
    tag = teammate.tag("Mine", diary)
    ok(teammate.post("/api/favorites", {"pageId": diary}))
    teammate.comment(diary, picture)
    file = backup(teammate)
    assert [word for word in (SECRET, team_page, "Owner's Workspace") if word in json.dumps(file)] == []
    ok(teammate.patch(f"/api/pages/{diary}", {"title": "Spoilt"}))
    ok(teammate.delete(f"/api/pages/{gone}?permanent=true"))
    teammate.page("Later", private=True)

    replies = [restore(teammate, file) for _ in range(2)]

    assert [(each["warnings"], each["stats"]["workspaces"]) for each in replies] == [([], 0)] * 2
    assert b"Later" in teammate.get(replies[0]["safetyCopy"]["url"]).getvalue()
    assert backup(teammate)["data"] == file["data"]
    home = owner.workspace.pk
    assert [place(each) for each in (diary, monday, gone)] == [(home, team_page), (home, diary), (home, None)]
    assert Page.objects.get(pk=diary).page_tags.get().tag_id == tag
    assert (owner.titles(), workspaces(teammate)) == ([SECRET], ["Owner's Workspace"])
    assert [each.get(picture).status_code for each in (teammate, owner)] == [200, 404]
    assert [each["id"] for each in ok(teammate.get("/api/search?q=Monday"))["results"]] == [monday]
    verify()


def test_a_restricted_page_that_others_can_open_comes_back_in_a_workspace_of_its_owners(owner, teammate):
    plan = teammate.page("Plan", private=True)
    teammate.tag("Tag", plan)
    grant(at(plan), Role.EDITOR, owner)
    file = backup(teammate)
    ok(owner.patch(f"/api/pages/{plan}", {"title": "Plan, later"}))

    for _ in range(2):
        [warning] = restore(teammate, file)["warnings"]

    assert warning == "1 page from someone else's workspace came back in “Restored pages”."
    assert owner.titles() == ["Plan, later"]
    assert workspaces(teammate) == ["Owner's Workspace", "Restored pages"]
    copy = Page.objects.get(title="Plan")
    assert (is_restricted(copy.address), copy.page_tags.get().tag.workspace) == (True, copy.workspace)
    verify()


def test_a_page_that_is_private_now_stays_private(owner, teammate):
    page = owner.page("Draft")
    file = backup(owner)
    restrict(at(page), owner)
    restore(owner, file)
    assert (place(page), people_of(at(page))) == ((owner.workspace.pk, None), {owner.user.pk: Role.OWNER})


def test_a_page_shared_with_a_guest_is_left_alone_and_the_rest_is_replaced_around_it(owner, outsider):
    top = owner.page("Top")
    shared = owner.page("Shared", top)
    owner.page("Below", shared)
    owner.tag("Tag", top, shared)
    grant(at(shared), Role.EDITOR, outsider)
    file = backup(owner)
    ok(outsider.patch(f"/api/pages/{shared}", {"title": "Shared, later"}))
    ok(owner.patch(f"/api/pages/{top}", {"title": "Spoilt"}))
    ok(owner.patch("/api/workspace", {"name": "Spoilt"}))
    seen = outsider.read(shared), ok(outsider.get(f"/api/pages/{shared}/tags"))

    for _ in range(2):
        [warning] = restore(owner, file)["warnings"]

    assert "1 page came back as a copy" in warning
    assert (outsider.read(shared), ok(outsider.get(f"/api/pages/{shared}/tags"))) == seen
    assert workspaces(owner) == ["Owner's Workspace"]
    assert sorted(owner.titles(f"parent_id={top}")) == ["Shared (restored)", "Shared, later"]
    assert sorted(owner.titles()) == ["Below", "Below", "Shared (restored)", "Shared, later", "Top"]
    assert owner.workspace.tags.get().page_tags.count() == 3
    verify()


def test_a_shared_page_does_not_come_into_sight_when_the_private_page_above_it_goes(owner, teammate, viewer):
    file, team_page = backup(teammate), owner.page("Team")
    shared = teammate.page("Shared", teammate.page("Private", team_page, private=True))
    grant(at(shared), Role.VIEWER, viewer)
    before = people_of(at(shared))

    restore(teammate, file)

    assert (place(shared), people_of(at(shared))) == ((owner.workspace.pk, team_page), before)
    assert owner.titles() == ["Team"]
    verify()


@pytest.mark.parametrize("to", ["group", "workspace"])
def test_groups_and_grants_to_a_workspace_outlast_its_restore(owner, outsider, to):
    theirs = outsider.page("Theirs")
    grant(at(theirs), Role.VIEWER, group(owner.workspace, "Us", owner) if to == "group" else owner.workspace)
    owner.page("Then")
    file = backup(owner)
    owner.page("Later")

    assert restore(owner, file)["warnings"] == []

    assert backup(owner)["data"] == file["data"]
    assert owner.read(theirs)["title"] == "Theirs"


@pytest.mark.parametrize("to", ["person", "group", "workspace"])
def test_a_shared_list_or_project_is_left_alone_and_gets_a_copy(owner, outsider, project, to):
    home = folder(owner, "Home")
    table = Table(owner, rows=[{"name": "Then"}], folderId=home)
    grantees = {"person": outsider, "group": group(outsider.workspace, "Us", outsider)}
    for address in (f"/list/{table.id}", f"/project/{project.id}"):
        grant(address, Role.EDITOR, grantees.get(to, outsider.workspace))
    file, theirs = backup(owner), Table(outsider, id=table.id)
    ok(theirs.add({"name": "Later"}), 201)

    for _ in range(2):
        assert len(restore(owner, file)["warnings"]) == 2

    assert [row["rowData"]["name"] for row in theirs.rows()] == ["Then", "Later"]
    lists = ok(owner.get("/api/lists"))["lists"]
    assert {each["title"]: (each["rowCount"], each["folderId"]) for each in lists} == {
        "Things": (2, home),
        "Things (restored)": (1, home),
    }
    assert [each["id"] for each in ok(outsider.get("/api/lists"))["lists"]] == [table.id]
    assert ok(outsider.get(project.url))["name"] == "Novel"
    verify()


def test_a_crafted_file_puts_nothing_where_the_restorer_may_not_write(owner, teammate, viewer, outsider):
    team_page, hidden = owner.page("Team"), owner.page(SECRET, private=True)
    readable = owner.page("Readable", private=True)
    grant(at(readable), Role.VIEWER, teammate)
    theirs, grants = backup(owner), list(Grant.objects.values())
    crafted = json.loads(json.dumps(theirs))
    for number, parent in enumerate((None, team_page, hidden, readable)):
        for restricted in (0, 1):
            page_id = f"01HQ00000000000000000000{number}{restricted}"
            new = {"id": page_id, "parentId": parent, "title": f"Planted {number}{restricted}"}
            crafted["data"]["pages"].append(row_of(theirs, "pages", title="Team") | new)
            crafted["data"]["restrictions"] += [{"thing": at(page_id)}] * restricted
    without_workspace = crafted | {"data": crafted["data"] | {"workspaces": []}}

    for person in (outsider, viewer, teammate):
        for file in (crafted, without_workspace):
            restore(person, file)
            planted = owner.workspace.pages.filter(title__startswith="Planted")
            assert dict(planted.values_list("title", "parent")) == (
                {"Planted 01": None, "Planted 11": team_page, "Planted 21": None, "Planted 31": None}
                if person is teammate
                else {}
            )
            assert backup(owner)["data"] == theirs["data"]
            assert (
                list(Grant.objects.filter(thing__in=[at(team_page), at(hidden), at(readable)]).values())
                == grants
            )
        restore(person, crafted | {"data": {name: [] for name in crafted["data"]}})


def test_only_a_page_can_be_restricted(owner, project):
    file = backup(owner)
    file["data"]["restrictions"] = [{"thing": f"/project/{project.id}"}]
    assert "A project cannot be restricted" in refused(owner.post("/api/restore", file), 400)


@pytest.mark.parametrize("change", ["page", "project", "member", "restriction"])
def test_a_change_of_access_between_the_safety_copy_and_the_swap_stops_the_restore(
    owner, outsider, project, monkeypatch, change
):
    page, keep_copy, then = owner.page(), safety.keep_copy, []
    file = backup(owner)
    changes = {
        "page": lambda: grant(at(page), Role.EDITOR, outsider),
        "project": lambda: project.add(outsider, Role.EDITOR),
        "member": lambda: owner.workspace.memberships.create(user=outsider.user, role=Role.VIEWER),
        "restriction": lambda: restrict(at(page), owner),
    }

    def copy_then_change(**arguments):
        copy = keep_copy(**arguments)
        if not then:
            changes[change]()
            then.append(all_rows())
        return copy

    monkeypatch.setattr(safety, "keep_copy", copy_then_change)
    assert "Try again" in refused(owner.post("/api/restore", file), 409)
    assert (all_rows(), safety.copies_of(owner.user)) == (then[0], [])

import pytest

from apps.pages.models import Page
from apps.trash import mirroring
from apps.trash.models import Item
from tests.support.access import grant
from tests.support.backups import backup, restore
from tests.support.people import Person, count_queries, ok
from tests.support.trash import bring_back, purge, trash_of, undo


@pytest.fixture(autouse=True)
def items_are_in_step(db):
    yield
    assert list(mirroring.problems()) == []


def test_a_page_is_listed_once_with_its_place_and_undo_brings_back_its_subpages(owner, teammate):
    page = owner.page("Plan", owner.page("Top"))
    owner.page("Below", page)
    deleted = teammate.delete(f"/api/pages/{page}")
    (item,) = trash_of(owner).values()
    assert (item["type"], item["title"], item["place"]) == ("page", "Plan", [owner.workspace.name, "Top"])
    assert item["trashedBy"]["name"] == teammate.user.name
    assert undo(teammate, deleted)["url"] == f"/page/{page}"
    assert (sorted(owner.titles()), trash_of(owner)) == (["Below", "Plan", "Top"], {})


def test_the_contracts_routes_keep_the_items_in_step(owner):
    pages = [owner.page(title) for title in "abc"]
    for page in pages:
        ok(owner.delete(f"/api/pages/{page}"))
    ok(owner.post(f"/api/pages/{pages[0]}/restore"))
    ok(owner.delete(f"/api/pages/{pages[1]}?permanent=true"))
    assert list(trash_of(owner)) == ["c"]
    ok(owner.post("/api/pages/empty-trash"))
    assert not Item.objects.exists()


def test_a_page_whose_parent_is_in_the_trash_is_told_where_it_went(owner):
    parent = owner.page("Parent", owner.page("Top"))
    for page in (owner.page("Child", parent), parent):
        ok(owner.delete(f"/api/pages/{page}"))
    assert "under “Top”" in bring_back(owner, "Child")["note"]


def test_a_hidden_child_shows_to_those_who_cannot_open_its_parent(owner, teammate, outsider):
    parent = owner.page("Parent", private=True)
    shared = owner.page("Shared", parent)
    owner.page("Below", shared)
    grant(f"/page/{shared}", "editor", outsider)
    ok(owner.delete(f"/api/pages/{parent}"))
    assert [list(trash_of(each)) for each in (owner, teammate, outsider)] == [["Parent"], [], ["Shared"]]
    assert trash_of(outsider)["Shared"]["place"] == []
    assert "Parent" not in outsider.get("/trash").text
    assert bring_back(outsider, "Shared")["note"] == ""
    assert outsider.read(shared)["title"] == "Shared"
    assert (sorted(owner.titles()), teammate.titles()) == (["Below", "Shared"], [])


def test_a_grant_on_a_page_that_is_in_the_trash_lists_it(owner, outsider):
    parent = owner.page("Parent")
    child = owner.page("Child", parent)
    ok(owner.delete(f"/api/pages/{parent}"))
    grant(f"/page/{child}", "viewer", outsider)
    item = trash_of(outsider)["Child"]
    assert (item["canRestore"], item["trashedBy"]["id"]) == (False, owner.user.pk)


@pytest.mark.parametrize("how", [lambda who: purge(who, "Parent"), lambda who: who.post("/api/trash/empty")])
def test_a_purge_spares_a_hidden_child_which_its_owner_then_finds(owner, teammate, how):
    parent = owner.page("Parent")
    teammate.page("Diary", parent, private=True)
    ok(owner.delete(f"/api/pages/{parent}"))
    how(owner)
    assert (trash_of(owner), list(trash_of(teammate))) == ({}, ["Diary"])
    assert trash_of(teammate)["Diary"]["trashedBy"]["id"] == owner.user.pk
    bring_back(teammate, "Diary")
    assert (teammate.titles(), owner.titles()) == (["Diary"], [])


def test_an_item_follows_its_page_to_another_workspace(owner, teammate):
    parent = owner.page("Parent")
    ok(owner.delete(f"/api/pages/{owner.page('Child', parent)}"))
    other = ok(owner.post("/api/workspaces", {"name": "Other"}))["workspace"]["id"]
    ok(owner.post("/api/pages/move", {"pageId": parent, "newParentId": None, "toWorkspaceId": other}))
    assert (trash_of(owner)["Child"]["place"], trash_of(teammate)) == (["Other", "Parent"], {})


def test_items_come_back_from_a_backup_with_who_deleted_them(owner):
    ok(owner.delete(f"/api/pages/{owner.page('Binned')}"))
    file = backup(owner)
    for person in (owner, Person("other")):
        restore(person, file)
        assert trash_of(person)["Binned"]["trashedBy"]["id"] == person.user.pk
        bring_back(person, "Binned")
        assert person.titles() == ["Binned"]


def test_a_backup_cannot_list_another_persons_page(owner, outsider):
    theirs = outsider.page("Theirs")
    ok(owner.delete(f"/api/pages/{owner.page('Binned')}"))
    file = backup(owner)
    file["data"]["trashItems"][0]["key"] = theirs
    restore(owner, file)
    ok(owner.post("/api/trash/empty"))
    assert list(Page.objects.values_list("title", flat=True)) == ["Theirs"]


def test_verify_finds_and_mends_missing_and_stray_items(owner):
    live = owner.page("Live")
    ok(owner.delete(f"/api/pages/{owner.page('Binned')}"))
    Item.objects.update(key=live, thing=f"/page/{live}")
    assert len(list(mirroring.problems())) == 2
    mirroring.repair()
    assert list(trash_of(owner)) == ["Binned"]


@pytest.mark.parametrize("url", ["/api/trash", "/trash"])
def test_the_trash_costs_the_same_queries_at_any_size(owner, url):
    counts = []
    for size in (1, 4):
        for _ in range(size):
            ok(owner.delete(f"/api/pages/{owner.page('Child', owner.page('Top'))}"))
        owner.get(url)
        counts.append(count_queries(lambda: owner.get(url)))
    assert counts[0] == counts[1]


def test_purging_a_parent_leaves_a_subpage_that_has_an_item_of_its_own(owner, teammate):
    parent = owner.page("Board", private=True)
    apart, _ = owner.page("House style", parent), owner.page("Minutes", parent)
    for page in (apart, parent):
        ok(owner.delete(f"/api/pages/{page}"))
    purge(owner, "Board")
    assert list(trash_of(owner)) == ["House style"]
    bring_back(owner, "House style")
    assert (owner.titles(), teammate.titles()) == (["House style"], [])

"""Favourites and recent views, on things of every kind."""

import pytest
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from apps.home.models import Favorite, RecentView
from tests.support.access import grant, revoke
from tests.support.backups import backup, restore
from tests.support.lists import Table
from tests.support.people import count_queries, ok, refused


def mark(person, *addresses):
    for address in addresses:
        ok(person.post("/api/favorites", {"thing": address}))
        ok(person.post("/api/recent", {"thing": address}))


def listed(person, route, field="title"):
    return [each[field] for each in ok(person.get(f"/api/{route}/all"))["things"]]


def one_of_each(person, name=""):
    project, table = person.project(f"Novel{name}"), Table(person, rows=[{"name": "Milk"}], title="Chores")
    return [
        f"/page/{person.page('Notes')}",
        f"/project/{project.id}",
        f"/document/{project.document('Chapter')['id']}",
        f"/list/{table.id}",
        f"/row/{table.rows()[0]['id']}",
    ]


def test_every_kind_can_be_marked_and_the_older_routes_give_only_pages(owner, files):
    ok(files.upload("one", "plan.txt"), 201)
    addresses = [*one_of_each(owner), ok(files.post("link", path="one/plan.txt"))["url"]]
    mark(owner, *addresses)
    assert listed(owner, "favorites") == ["Notes", "Novel", "Chapter", "Chores", "Milk", "plan.txt"]
    assert listed(owner, "recent", "thing") == addresses[::-1]
    assert [page["title"] for page in ok(owner.get("/api/favorites"))["favorites"]] == ["Notes"]
    assert [view["page"]["title"] for view in ok(owner.get("/api/recent"))["recentPages"]] == ["Notes"]
    assert ok(owner.post("/api/favorites", {"thing": addresses[1]}))["favorite"]["pageId"] == ""
    for address in addresses[1:]:
        ok(owner.delete("/api/favorites", {"thing": address}))
    assert listed(owner, "favorites") == ["Notes"]


def test_other_kinds_do_not_crowd_pages_out_of_the_ten_recent(owner):
    mark(owner, f"/page/{owner.page('Early')}")
    mark(owner, *(f"/list/{Table(owner, title=str(number)).id}" for number in range(11)))
    assert listed(owner, "recent") == [str(number) for number in range(10, 0, -1)]
    assert [view["page"]["title"] for view in ok(owner.get("/api/recent"))["recentPages"]] == ["Early"]


def test_what_is_hidden_or_trashed_shows_nowhere_until_it_is_back(owner, outsider):
    page, project = f"/page/{owner.page('Plans')}", f"/project/{owner.project('Saga').id}"
    for address in (page, project):
        grant(address, "viewer", outsider)
    mark(outsider, page, project)
    ok(owner.delete(f"/api/pages/{page[6:]}"))
    revoke(project, outsider)
    for url in ("/api/favorites", "/api/favorites/all", "/api/recent", "/api/recent/all", "/"):
        text = outsider.get(url).text
        assert "Plans" not in text
        assert "Saga" not in text
    refused(outsider.post("/api/favorites", {"thing": page}), 404)
    ok(owner.post(f"/api/pages/{page[6:]}/restore"))
    assert listed(outsider, "favorites") == listed(outsider, "recent") == ["Plans"]
    ok(owner.delete(f"/api/pages/{page[6:]}?permanent=true"))
    assert not [model for model in (Favorite, RecentView) if model.objects.filter(thing=page)]


@pytest.mark.parametrize("route", ["favorites", "recent"])
def test_a_mark_names_one_thing(owner, route):
    page = owner.page()
    assert "thing" in refused(owner.post(f"/api/{route}", {"thing": "/nothing/1"}), 400)
    both = {"thing": f"/page/{owner.page()}", "pageId": page}
    assert "disagree" in refused(owner.post(f"/api/{route}", both), 400)
    refused(owner.post(f"/api/{route}", {"pageId": "a/b"}), 404)


def test_more_marks_take_no_more_queries(owner):
    counts = []
    for name in "ab":
        mark(owner, *one_of_each(owner, name))
        urls = ("/api/favorites/all", "/api/recent/all", "/")
        counts.append([count_queries(lambda url=url: owner.get(url)) for url in urls])
    assert counts[0] == counts[1]


def test_marks_return_with_a_backup_and_follow_new_ids(owner, outsider):
    mark(owner, *one_of_each(owner)[:4])
    file = backup(owner)
    assert [len(file["data"][name]) for name in ("favorites", "otherFavorites")] == [1, 3]
    for person in (owner, outsider):
        restore(person, file)
        assert listed(person, "favorites") == ["Notes", "Novel", "Chapter", "Chores"]
        assert listed(person, "recent") == ["Chores", "Chapter", "Novel", "Notes"]


def test_a_file_cannot_hold_one_mark_in_two_tables(owner):
    mark(owner, *one_of_each(owner)[:2])
    file = backup(owner)
    (of_page,), (other,) = file["data"]["favorites"], file["data"]["otherFavorites"]
    for change in ({"thing": f"/page/{of_page['pageId']}"}, {"id": of_page["id"]}):
        file["data"]["otherFavorites"] = [other | change]
        assert "data.favorites" in refused(owner.post("/api/restore", file), 400)


def test_an_upgrade_keeps_ids_and_times(transactional_db, owner):
    page, before = owner.page(), ("pages", "0005_inheritance")
    call_command("migrate", *before, verbosity=0)
    try:
        old = MigrationExecutor(connection).loader.project_state(before).apps
        favorite, view = (
            old.get_model("pages", name).objects.create(user_id=owner.user.pk, page_id=page)
            for name in ("Favorite", "RecentView")
        )
    finally:
        call_command("migrate", verbosity=0)
    shared = (owner.user.pk, f"/page/{page}")
    assert Favorite.objects.values_list("pk", "created_at", "user", "thing").get() == (
        favorite.pk,
        favorite.created_at,
        *shared,
    )
    assert RecentView.objects.values_list("pk", "viewed_at", "user", "thing").get() == (
        view.pk,
        view.viewed_at,
        *shared,
    )

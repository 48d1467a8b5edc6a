"""The trash, with a kind that no room knows."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.audit.models import Record
from apps.things.kinds import kinds
from apps.trash import services, tasks
from apps.trash.kinds import Part, Restored
from apps.trash.models import Item
from apps.trash.names import free_name
from tests.support.people import ok


class Notes(Part):
    name = "note"

    def __init__(self):
        self.restored, self.purged = [], []

    def restore(self, actor, item):
        self.restored.append(item.key)
        return Restored(item.title, "/notes")

    def purge(self, actor, item):
        self.purged.append(item.key)


@pytest.fixture
def notes(monkeypatch):
    monkeypatch.setitem(kinds, "note", Notes())
    return kinds["note"]


def put(person, *keys, **fields):
    home = f"/workspace/{person.workspace.pk}"
    items = [Item(type="note", key=key, thing=home, title=key, **fields) for key in keys]
    return services.put_all(person.user, items)[0].pk


def titles(person, query=""):
    return [item["title"] for item in ok(person.get(f"/api/trash{query}"))["items"]]


def test_items_are_listed_newest_first_with_a_cursor_and_filters(notes, owner):
    for key in ("one", "two", "three"):
        put(owner, key, path=["Drawer"])
    first = ok(owner.get("/api/trash?limit=2"))
    assert [item["title"] for item in first["items"]] == ["three", "two"]
    assert first["items"][0]["place"] == [owner.workspace.name, "Drawer"]
    assert first["items"][0]["trashedBy"] == {"id": owner.user.pk, "name": owner.user.display_name}
    assert titles(owner, f"?cursor={first['nextCursor']}") == ["one"]
    assert titles(owner, "?type=note&q=TW") == ["two"]
    assert "type: Must be among" in owner.get("/api/trash?type=nothing").text


def test_the_role_at_the_items_thing_decides(notes, owner, teammate, viewer, outsider):
    item = put(owner, "one")
    assert titles(outsider) == []
    assert [each["canRestore"] for each in ok(viewer.get("/api/trash"))["items"]] == [False]
    for person, status in ((outsider, 404), (viewer, 403)):
        assert person.post(f"/api/trash/{item}/restore").status_code == status
        assert person.post(f"/api/trash/{item}/undo").status_code == status
        assert person.delete(f"/api/trash/{item}").status_code == status
        assert ok(person.post("/api/trash/empty"))["count"] == 0
    assert (notes.restored, notes.purged) == ([], [])
    assert ok(teammate.post(f"/api/trash/{item}/restore"))["restored"]["url"] == "/notes"
    assert (notes.restored, titles(owner)) == (["one"], [])
    assert owner.post(f"/api/trash/{item}/restore").status_code == 404


def test_undo_brings_back_all_that_one_delete_took(notes, owner):
    put(owner, "earlier")
    assert ok(owner.post(f"/api/trash/{put(owner, 'one', 'two')}/undo"))["count"] == 2
    assert titles(owner) == ["earlier"]


def test_purging_and_emptying_are_for_good_and_are_logged(notes, owner):
    ok(owner.delete(f"/api/trash/{put(owner, 'one')}"))
    put(owner, "two", "three", "kept")
    assert owner.post("/api/trash/empty", {"type": "page"}).status_code == 400
    assert ok(owner.post("/api/trash/empty?q=tw"))["count"] == 1
    assert notes.purged == ["one", "two"]
    assert ok(owner.post("/api/trash/empty"))["count"] == 2
    assert titles(owner) == []
    assert Record.objects.filter(action="trash.purged").count() == 3


def test_only_a_kind_that_says_so_expires(notes, owner):
    put(owner, "old", trashed_at=timezone.now() - timedelta(days=31))
    put(owner, "new")
    tasks.tidy_trash()
    assert notes.purged == []
    notes.kept_for = lambda: timedelta(days=30)
    tasks.tidy_trash()
    assert (notes.purged, titles(owner)) == (["old"], ["new"])


def test_a_slow_purge_is_left_to_the_worker_which_tries_again(notes, owner, monkeypatch):
    def fail(actor, item):
        raise OSError

    notes.purges_slowly = True
    item = put(owner, "one")
    with monkeypatch.context() as patch:
        patch.setattr(notes, "purge", fail)
        ok(owner.delete(f"/api/trash/{item}"))
        tasks.finish_purges()
    assert (titles(owner), Item.objects.count()) == ([], 1)
    assert owner.post(f"/api/trash/{item}/restore").status_code == 404
    tasks.tidy_trash()
    assert (notes.purged, Item.objects.count()) == (["one"], 0)


def test_the_list_costs_the_same_queries_at_any_size(notes, owner):
    counts = []
    for keys in ("a", "bcdefgh"):
        put(owner, *keys)
        with CaptureQueriesContext(connection) as queries:
            titles(owner)
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_free_name_keeps_its_ending_and_its_limit():
    taken = {"a.txt", "a (restored).txt", "x" * 20}.__contains__
    assert free_name("b.txt", taken, ending=".txt") == "b.txt"
    assert free_name("a.txt", taken, ending=".txt") == "a (restored 2).txt"
    assert free_name("x" * 20, taken, longest=20) == "xxxxxxxxx (restored)"

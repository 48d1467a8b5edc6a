import json
from urllib.parse import quote

import pytest

from apps.core.models import Event
from apps.lists.models import List, View
from apps.lists.services import views
from apps.things.access import role_of
from tests.support.access import grant
from tests.support.lists import Table, column, visitors_rows
from tests.support.people import count_queries, declined, ok

NAME, STATE, COST = column("name"), column("state", "select", "Open", "Secret"), column("cost", "number")
DUE, DONE = column("due", "date"), column("done", "boolean")
NOT_SECRET = {"key": "state", "operator": "ne", "value": "Secret"}
DEAR = {"key": "cost", "operator": "gt", "value": "1"}


@pytest.fixture
def table(owner):
    rows = [("a", "Open", 1), ("b", "Secret", 3), ("c", "Open", 2)]
    cells = [dict(zip(("name", "state", "cost"), row, strict=True)) for row in rows]
    return Table(owner, NAME, STATE, COST, DUE, DONE, rows=cells)


def names(table, view):
    return "".join(table.values("name", f"view={view['id']}"))


def read(table, view):
    return ok(table.person.get(f"{table.url}/views/{view['id']}"))["data"]


def public_names(table, view):
    stored = List.objects.get(pk=table.id)
    return "".join(row.data["name"] for row in visitors_rows(stored, view["id"]))


def test_each_view_has_its_own_settings_and_the_first_is_the_lists(owner, table):
    revision = table.read()["revision"]
    dear = table.add_view(name=" Dear ", filters=[DEAR], sorts=[{"key": "cost"}])
    calendar = table.add_view(layout="calendar")
    ok(table.change_view(table.id, sorts=[{"key": "name", "order": "desc"}, {"key": "cost"}]))
    first = table.views()[0]
    assert [view["name"] for view in table.views()] == ["Table", "Dear", "Calendar"]
    assert (first["id"], calendar["dateKey"]) == (table.id, "due")
    assert [names(table, view) for view in table.views()] == ["cba", "cb", "abc"]
    assert table.values("name", f"view={dear['id']}&sort=-cost&state.ne=Open") == ["b"]
    listed = table.read()
    assert (listed["views"], listed["revision"]) == (table.views(), revision)
    assert (listed["view"]["sort"], listed["view"]["order"]) == ("name", "desc")
    assert owner.get(f"/view/{dear['id']}")["Location"] == f"/list/{table.id}?view={dear['id']}"


def test_a_program_that_knows_one_sort_keeps_the_other_settings(owner, table):
    ok(
        table.change_view(
            table.id, hidden=["due"], sorts=[{"key": "state"}, {"key": "cost", "order": "desc"}]
        )
    )
    before = table.views()
    ok(owner.put(table.url, table.read()))
    ok(table.change_view(table.id, **before[0]))
    assert table.views() == before
    ok(owner.put(table.url, {"view": {"order": "desc"}}))
    assert names(table, before[0]) == "bca"
    ok(owner.put(table.url, {"view": {"sort": "name", "order": "asc"}}))
    assert table.views()[0] == {**before[0], "sort": "name", "sorts": [{"key": "name", "order": "asc"}]}


def test_changes_to_different_settings_both_stand_and_are_announced(teammate, table, settings):
    settings.REDIS_URL = ""
    grant(f"/list/{table.id}", "editor", teammate)
    view = table.add_view()
    Event.objects.all().delete()
    ok(table.change_view(view["id"], filters=[DEAR]))
    ok(Table(teammate, id=table.id).change_view(view["id"], layout="board", group="done"))
    assert read(table, view) == {**view, "filters": [DEAR], "layout": "board", "group": "done"}
    event = {"type": "list", "listId": table.id, "revision": table.read()["revision"], "views": True}
    assert [each.data for each in Event.objects.filter(topic=f"list:{table.id}")] == [event, event]


def test_views_are_moved_but_never_before_the_first(table):
    one, _, three = (table.add_view(name=name) for name in "123")
    ok(table.change_view(three["id"], position=1))
    ok(table.change_view(one["id"], position=99))
    declined(table.change_view(one["id"], position=0, name="Lost"), 400)
    declined(table.change_view(table.id, position=1), 400)
    declined(table.person.delete(f"{table.url}/views/{table.id}"), 400)
    assert [view["name"] for view in table.views()] == ["Table", "3", "2", "1"]


def test_a_setting_that_does_not_fit_is_refused_by_name(owner, table):
    view = table.add_view()
    for settings, cause in [
        ({"name": " "}, "name"),
        ({"name": "a\nb"}, "line breaks"),
        ({"layout": "map"}, "layout"),
        ({"match": "some"}, "match"),
        ({"sorts": [{"key": "x"}]}, "no column with the key 'x'"),
        ({"sorts": [{"key": "name"}] * 11}, "sorts"),
        ({"group": "cost"}, "no select column"),
        ({"tableGroup": "x"}, "tableGroup"),
        ({"dateKey": "name"}, "no date column"),
        ({"coverKey": "name"}, "no attachment column"),
        ({"hidden": ["x"]}, "hidden"),
        ({"totals": {"name": "sum"}}, "has no 'sum'"),
        ({"totals": {"cost": "median"}}, "totals"),
        ({"form": {"required": ["x"]}}, "form"),
        ({"filters": [{**DEAR, "value": "soon"}]}, "takes a number"),
    ]:
        assert cause in declined(table.change_view(view["id"], **settings), 400)
    ok(table.change_view(view["id"], lostFilters=[DEAR]))
    assert table.views()[1:] == [view]


def test_a_view_is_reached_only_through_its_own_list(owner, table):
    other = Table(owner).add_view()["id"]
    for view_id in (other, "x", "%00"):
        declined(owner.get(f"{table.url}/data?view={view_id}"), 404)
        declined(table.change_view(view_id, name="x"), 404)


def test_a_reader_can_use_settings_that_are_not_saved(viewer, table):
    grant(f"/list/{table.id}", "viewer", viewer)
    theirs = Table(viewer, id=table.id)
    own = {
        "match": "any",
        "filters": [{**DEAR, "value": "2"}, {**DEAR, "operator": "eq"}],
        "hidden": ["gone"],
    }
    assert theirs.values("name", f"view={quote(json.dumps(own))}") == ["a", "b"]
    for text in (
        "{",
        '{"filters": 1}',
        '{"sorts": [{"key": "x"}]}',
        json.dumps({"filters": [{**DEAR, "key": "x"}]}),
    ):
        assert "view" in declined(viewer.get(f"{table.url}/data?view={quote(text)}"), 400)


def test_a_deleted_view_waits_in_the_trash_and_a_list_has_only_so_many(owner, table, monkeypatch):
    monkeypatch.setattr(views, "MOST_VIEWS", 3)
    view, last = table.add_view(name="Dear", filters=[DEAR]), table.add_view()
    assert "3 views" in declined(owner.post(f"{table.url}/views", {}), 413)
    undo = owner.delete(f"{table.url}/views/{view['id']}")["X-Trash-Id"]
    declined(owner.get(f"{table.url}/data?view={view['id']}"), 404)
    ok(owner.post(f"/api/trash/{undo}/undo"))
    assert table.views()[1:] == [view, last]

    item = owner.delete(f"{table.url}/views/{view['id']}")["X-Trash-Id"]
    table.add_view()
    assert owner.post(f"/api/trash/{item}/restore").status_code == 413
    ok(owner.delete(f"/api/trash/{item}"))
    assert role_of(owner.user, f"/view/{view['id']}") is None
    ok(owner.delete(f"{table.url}/views/{last['id']}"))
    ok(owner.delete(f"{table.url}?permanent=true"))
    assert (View.objects.count(), ok(owner.get("/api/trash"))["items"]) == (0, [])


def test_a_deleted_column_shows_visitors_no_more_and_comes_back_filtered_and_hidden(owner, table):
    view = table.add_view(filters=[NOT_SECRET], hidden=["state"])
    undo = table.reshape(NAME, COST, DUE, DONE, allowLoss=True)["X-Trash-Id"]
    fitted = read(table, view)
    assert (fitted["filters"], fitted["lostFilters"], fitted["hidden"]) == ([], [NOT_SECRET], [])
    ok(table.change_view(view["id"], **{**fitted, "hidden": ["due"]}))
    assert (names(table, view), public_names(table, view)) == ("abc", "")
    ok(owner.post(f"/api/trash/{undo}/undo"))
    assert (names(table, view), public_names(table, view)) == ("ac", "ac")
    assert read(table, view)["hidden"] == ["state", "due"]


@pytest.mark.parametrize(("change", "shown"), [({"lostFilters": []}, "abc"), ({"filters": [DEAR]}, "bc")])
def test_a_lost_filter_can_be_dropped(table, change, shown):
    view = table.add_view(filters=[NOT_SECRET])
    ok(table.reshape(NAME, COST, allowLoss=True))
    assert ok(table.change_view(view["id"], **change))["data"]["lostFilters"] == []
    assert public_names(table, view) == shown


def test_filters_follow_a_renamed_option_and_a_removed_one_shows_visitors_nothing(table):
    ok(table.change_view(table.id, filters=[{**NOT_SECRET, "value": "secret"}]))
    table.add_view(filters=[{**NOT_SECRET, "operator": "notIn"}])
    renamed = column("state", "select", "Open", 'Shut, "for now"', renamed={"Secret": 'Shut, "for now"'})
    ok(table.reshape(NAME, renamed, COST))
    assert [public_names(table, view) for view in table.views()] == ["ac", "ac"]
    ok(table.reshape(NAME, column("state", "select", "Open"), COST, allowLoss=True))
    assert [public_names(table, view) for view in table.views()] == ["", ""]


def test_queries_do_not_grow_with_views_or_lists(owner, table):
    def counts():
        view = Table(owner).add_view(), table.add_view(tableGroup="state", totals={"cost": "sum"})
        addresses = (
            "/api/lists",
            f"{table.url}/views",
            f"{table.url}/data?summary=true&view={view[1]['id']}",
        )
        ok(table.add([{"cost": 1}] * 3, bulk=True), 201)
        return [count_queries(lambda address=address: owner.get(address)) for address in addresses]

    assert counts() == counts()

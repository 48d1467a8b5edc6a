from apps.lists import history, tasks
from apps.lists.models import RowChange
from tests.support.lists import Table, column
from tests.support.people import ok
from tests.support.related_lists import (
    added,
    cells,
    changed,
    delete,
    field,
    garden,
    put,
    row,
    seen_by,
    undo,
    without,
)


def shared(owner, *columns):
    table = Table(owner, column("name"), *columns, title="Chores")
    grant = {"thing": f"/list/{table.id}", "workspaceId": owner.workspace.pk, "role": "editor"}
    ok(owner.post("/api/access", grant))
    return table


def notices(person):
    return [each.title for each in person.user.notifications.filter(type="assignment").order_by("created_at")]


def changes(table, row_id):
    return ok(table.person.get(f"{table.url}/data/{row_id}/history"))["changes"]


def restore(table, row_id, change):
    return table.person.post(f"{table.url}/data/{row_id}/history/{change['id']}/restore")


def test_a_person_is_told_once_when_someone_else_assigns_them(owner, teammate):
    table, name = shared(owner, column("who", "person")), owner.user.display_name
    both = [teammate.user.pk, owner.user.pk]
    sweep = added(table, name="Sweep", who=both)
    ok(put(table, sweep, name="Sweep up", who=both[::-1]))
    ok(undo(owner, delete(table, sweep)))
    ok(table.add([{"who": teammate.user.email}] * 3, bulk=True, fromText=True), 201)
    assert notices(teammate) == [
        f"{name} assigned you to “Sweep”",
        f"{name} assigned you to 3 rows of “Chores”",
    ]
    assert notices(owner) == []
    assert row(table, sweep)["references"]["who"][0] == {"id": owner.user.pk, "name": name}


def test_only_people_who_can_open_the_list_can_be_assigned(owner, teammate, outsider):
    table = shared(owner, column("who", "person"))
    people = ok(owner.get(f"{table.url}/people"))["people"]
    assert {each["id"] for each in people} == {owner.user.pk, teammate.user.pk}
    assert "nobody who can open the list" in ok(table.add({"who": [outsider.user.pk]}), 400)["error"]
    assert (
        "nobody who can open the list"
        in ok(table.add({"who": outsider.user.email}, fromText=True), 400)["error"]
    )


def test_an_attachment_cell_takes_only_files_that_its_writer_can_read(owner, teammate, outsider):
    table = shared(owner, column("files", "attachment"))
    mine, theirs = (person.attach(person.page())[-26:] for person in (owner, outsider))
    assert "no attachment with the id" in ok(table.add({"files": [theirs]}), 400)["error"]
    ok(
        owner.post(
            "/api/access", {"thing": f"/list/{table.id}", "email": outsider.user.email, "role": "viewer"}
        )
    )
    [file] = row(table, added(table, files=[mine]))["references"]["files"]
    assert teammate.get(file["url"]).status_code == 200


def test_an_option_keeps_its_colour_when_it_moves_or_is_renamed(owner):
    table = Table(owner, column("state", "select", "To do", "Doing", "Done"))
    ok(changed(table, "state", {"options": ["Done", "Doing", "Next"], "renamed": {"To do": "Next"}}))
    assert field(table, "state")["colors"] == {"Done": "green", "Next": "gray"}
    ok(changed(table, "state", {"colors": {"Doing": "red"}}))
    ok(table.reshape(column("state", "select")))
    assert field(table, "state")["colors"] == {"Done": "green", "Doing": "red", "Next": "gray"}


def test_a_format_stays_until_it_is_cleared_and_reads_what_is_typed_in_it(owner):
    table = Table(
        owner, column("done", "number", format={"style": "percent"}), column("old", "number", format="0.0")
    )
    ok(table.reshape(column("done", "number")))
    assert ok(table.add({"done": "12.5%"}, fromText=True), 201)["data"]["rowData"] == {"done": 0.125}
    ok(changed(table, "done", {"format": {"style": "roman"}}), 400)
    ok(changed(table, "done", {"format": None}))
    assert "format" not in field(table, "done")


def test_history_says_who_changed_which_cell_from_what_and_restores_it(owner, teammate):
    table = shared(owner, column("cost", "number", format={"style": "currency", "symbol": "$"}))
    row_id = added(table, name="Paint", cost=5)
    ok(put(seen_by(teammate, table), row_id, cost=1200))
    ok(put(table, row_id, name=None))
    told = [
        (each["by"]["id"], each["label"], each["beforeText"], each["afterText"])
        for each in changes(table, row_id)
    ]
    assert told == [(owner.user.pk, "Name", "Paint", ""), (teammate.user.pk, "Cost", "$5.00", "$1,200.00")]

    assert ok(restore(table, row_id, changes(table, row_id)[1]))["data"]["rowData"] == {"cost": 5}
    ok(undo(owner, delete(table, row_id)))
    ok(without(table, "cost", allowLoss=True))
    assert [each["restorable"] for each in changes(table, row_id)] == [False, True, False]
    assert "has been deleted" in ok(restore(table, row_id, changes(table, row_id)[0]), 409)["error"]


def test_typing_is_one_change_but_nothing_that_was_wiped_is_lost(owner):
    table = Table(owner, column("name"))
    row_id = added(table)
    for text in ("Buy", "Buy nials", "Buy nails today", "Call"):
        ok(put(table, row_id, name=text))
    assert [(each["before"], each["after"]) for each in changes(table, row_id)] == [
        ("Buy nails today", "Call"),
        (None, "Buy nails today"),
    ]


def test_a_number_that_is_typed_digit_by_digit_is_one_change(owner):
    table = Table(owner, column("hours", "number"))
    row_id = added(table, hours=8)
    for number in (1, 12, 125, 126):
        ok(put(table, row_id, hours=number))
    assert [(each["before"], each["after"]) for each in changes(table, row_id)] == [(125, 126), (8, 125)]


def test_history_of_a_relation_has_titles_and_of_a_long_one_only_the_difference(owner, monkeypatch):
    g = garden(owner)
    ok(put(g.tasks, g.dig, project=[g.shed]))
    [change] = changes(g.tasks, g.dig)
    assert (change["beforeText"], change["afterText"]) == ("Pond", "Shed")

    monkeypatch.setattr(history, "MOST_IDS", 2)
    ok(put(g.projects, g.shed, tasks=[g.roof, g.dig]))
    [change] = changes(g.projects, g.shed)
    assert (change["before"], change["after"]) == ([g.door], None)
    ok(restore(g.projects, g.shed, change))
    assert cells(g.projects, g.shed)["tasks"] == [g.roof, g.dig, g.door]


def test_history_is_thinned_and_goes_with_its_row(owner, monkeypatch):
    table = Table(owner, column("n", "number"))
    row_id = added(table)
    for number in range(4):
        ok(put(table, row_id, n=number))
    monkeypatch.setattr(history, "KEPT_FOR_A_ROW", 2)
    tasks.thin_row_history()
    assert [each["after"] for each in changes(table, row_id)] == [3, 2]
    ok(owner.delete(f"/api/trash/{delete(table, row_id)['X-Trash-Id']}"))
    assert not RowChange.objects.exists()

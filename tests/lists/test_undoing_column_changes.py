from datetime import UTC, datetime

import pytest
from django.utils import timezone

from apps.lists.computing import checking
from apps.lists.formulas.renaming import with_options_renamed
from tests.support.backups import backup, restore
from tests.support.lists import Table, column
from tests.support.people import ok
from tests.support.related_lists import (
    added,
    changed,
    extend,
    field,
    fields,
    formula,
    garden,
    put,
    rollup,
    row,
    undo,
)


@pytest.fixture
def tasks(owner):
    rows = [
        {"task": "Sand", "status": "Done", "due": "2020-01-01"},
        {"task": "Paint", "status": "Doing", "due": "2020-01-01", "assignee": [owner.user.pk]},
    ]
    yield Table(owner, starter="tasks", rows=rows)
    assert list(checking.problems()) == []


def state(table):
    return fields(table), table.cells(), table.views()


def trash(person):
    return [each["title"] for each in ok(person.get("/api/trash"))["items"]]


@pytest.mark.parametrize(
    ("key", "change"),
    [
        ("status", {"options": ["To do", "Doing"]}),
        ("status", {"options": ["Shipped"], "renamed": {"Done": "Shipped"}}),
        ("status", {"type": "number"}),
        ("due", {"type": "formula", "formula": "1"}),
        ("assignee", {"type": "number"}),
    ],
)
def test_undo_puts_a_column_back_as_it_was_with_its_formulas_and_filters(owner, tasks, key, change):
    before = state(tasks)
    reply = changed(tasks, key, change, allowLoss=True)
    assert state(tasks) != before
    ok(undo(owner, reply))
    assert state(tasks) == before
    assert trash(owner) == []


def test_what_was_written_since_is_kept_in_the_column_or_else_in_the_trash(owner):
    table = Table(owner, column("n", "number"), rows=[{"n": 1}, {"n": 2}, {"n": 3}])
    ok(changed(table, "n", {"type": "select", "options": ["1", "7", "many"]}, allowLoss=True))
    first, second, _ = (each["id"] for each in table.rows())
    ok(put(table, first, n="7"))
    ok(put(table, second, n="many"))
    added(table, n="1")
    restore(owner, backup(owner))

    [item] = ok(owner.get("/api/trash"))["items"]
    assert item["title"] == "N, before it was changed"
    assert "is in the trash" in ok(owner.post(f"/api/trash/{item['id']}/restore"))["restored"]["note"]
    assert table.values("n") == [7, 2, 3, 1]
    [item] = ok(owner.get("/api/trash"))["items"]
    ok(owner.post(f"/api/trash/{item['id']}/restore"))
    assert table.values("n_restored") == ["7", "many", None, "1"]


def test_a_relation_that_became_text_and_a_number_that_became_a_date_are_put_back(owner):
    g = garden(owner)
    before = state(g.tasks), state(g.projects)
    for key, change in (("project", {"type": "text"}), ("hours", {"type": "date"})):
        ok(undo(owner, changed(g.tasks, key, change, allowLoss=True)))
        assert (state(g.tasks), state(g.projects)) == before
    assert list(checking.problems()) == []


def test_a_change_of_type_names_the_formulas_and_views_that_it_could_mislead(tasks):
    assert ok(changed(tasks, "due", {"type": "text"}), 409)["dependents"] == [
        "“Overdue” in “Things” reads it as another type, and may go wrong."
    ]
    assert ok(changed(tasks, "assignee", {"type": "text"}), 409)["dependents"] == [
        "The view “My tasks” filters by it, and may show other rows."
    ]
    ok(changed(tasks, "assignee", {"type": "text"}, allowLoss=True))
    assert [each["value"] for each in tasks.views()[3]["lostFilters"]] == ["me"]


def test_formulas_follow_a_renamed_option_also_through_a_rollup(owner, tasks):
    board = Table(
        owner, column("task", "relation", listId=tasks.id), rows=[{"task": [tasks.rows()[0]["id"]]}]
    )
    ok(extend(board, rollup("state", "task", "values", "status"), formula("shut", '[state] = "done"')))
    ok(changed(tasks, "status", {"options": ["To do", "Doing", "Shipped"], "renamed": {"Done": "Shipped"}}))
    assert (tasks.values("overdue"), board.values("shut")) == ([False, True], [True])
    assert field(board, "shut")["formula"] == '[state] = "Shipped"'


def test_only_texts_that_are_compared_with_the_column_are_renamed():
    text = 'IF("Done" = [a], "Done", SWITCH([a], "x", "Done", "Done", [b] = "Done", "Done"))'
    assert with_options_renamed(text, {"a": {"Done": 'A "B"'}}) == (
        'IF("A ""B""" = [a], "Done", SWITCH([a], "x", "Done", "A ""B""", [b] = "Done", "Done"))'
    )


def test_a_row_with_no_text_is_not_named_after_its_status(owner, tasks):
    board = Table(owner, column("task", "relation", listId=tasks.id))
    linked = added(board, task=[added(tasks, status="Doing")])
    assert row(board, linked)["references"]["task"][0]["name"] == "Untitled row"


@pytest.mark.parametrize(
    ("typed", "day"),
    [("Tomorrow", "2020-03-03"), ("Jan 5", "2020-01-05"), ("5 Jan", "2020-01-05"), ("1/5", "2020-05-01")],
)
def test_a_day_is_typed_without_its_year(tasks, monkeypatch, typed, day):
    monkeypatch.setattr(timezone, "now", lambda: datetime(2020, 3, 1, 20, tzinfo=UTC))
    habits = {"fromText": True, "timeZone": "Asia/Tokyo", "dateOrder": "dmy"}
    assert ok(tasks.add({"due": typed}, **habits), 201)["data"]["rowData"]["due"] == day
    ok(tasks.add({"due": "next week"}, **habits), 400)

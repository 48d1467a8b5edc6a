"""`test_random_queries.py` checks what they hold. These are of when they are used, and how much is kept."""

from collections import OrderedDict
from datetime import UTC, datetime

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.lists import results
from apps.lists.models import RowRemoval
from tests.support.access import grant
from tests.support.backups import backup, restore
from tests.support.lists import Table, column
from tests.support.people import ok


@pytest.fixture
def table(owner, monkeypatch):
    monkeypatch.setattr(results, "FEWEST_ROWS_KEPT", 0)
    monkeypatch.setattr(results, "_kept", OrderedDict())
    columns = column("n", "number"), column("due", "date"), column("who", "person")
    return Table(owner, *columns, rows=[{"n": n, "due": f"2024-03-0{n}"} for n in range(1, 7)])


def edit(table, index, **cells):
    ok(table.person.patch(f"{table.url}/data/{table.rows()[index]['id']}", {"data": cells}))


def delete(table, count):
    ok(table.person.patch(f"{table.url}/data", {"delete": [row["id"] for row in table.rows()[:count]]}))


def read(table, query="sort=-n"):
    """The numbers, and whether the database had to sort the list for them."""
    with CaptureQueriesContext(connection) as queries:
        numbers = table.values("n", query)
    return numbers, any("NULLS LAST" in each["sql"] for each in queries)


def test_a_list_is_sorted_again_only_after_many_changes(table, monkeypatch):
    monkeypatch.setattr(results, "MOST_CHANGES", 2)
    assert read(table) == ([6, 5, 4, 3, 2, 1], True)
    assert read(table, "sort=-n&offset=4") == ([2, 1], False)
    edit(table, 1, n=9)
    delete(table, 1)
    assert read(table) == ([9, 6, 5, 4, 3], False)
    for index in range(3):
        edit(table, index, n=0)
    assert read(table) == ([6, 5, 0, 0, 0], True)
    delete(table, 3)
    assert read(table) == ([6, 5], True)


def test_a_result_older_than_the_oldest_note_of_a_removal_is_worked_out_anew(table, monkeypatch):
    monkeypatch.setattr(results, "MOST_REVISIONS_BEHIND", 2)
    read(table)
    for _ in range(4):
        delete(table, 1)
    assert (read(table), RowRemoval.objects.count()) == (([6, 5], True), 3)


def test_nobody_gets_another_persons_or_another_days_result(owner, teammate, table):
    grant(f"/list/{table.id}", "viewer", teammate)
    edit(table, 0, who=[owner.user.pk])
    edit(table, 1, who=[teammate.user.pk])
    assert [Table(each, id=table.id).values("n", "who=me") for each in (owner, teammate)] == [[1], [2]]
    for day in (1, 2):
        with time_machine.travel(datetime(2024, 3, day, 12, tzinfo=UTC)):
            assert table.values("n", "due=today") == [day]
    assert table.values("n", "sort=who&limit=2") == [1, 2]
    owner.user.name = "Zed"
    owner.user.save()
    assert table.values("n", "sort=who&limit=2") == [2, 1]


def test_a_result_follows_the_names_of_related_rows(owner, table):
    sites = Table(owner, column("name"), rows=[{"name": "Barn"}, {"name": "Shed"}])
    ok(table.reshape(*table.read()["schema"]["fields"], column("site", "relation", listId=sites.id)))
    for index, site in enumerate(sites.rows()):
        edit(table, index, site=[site["id"]])
    queries = ("sort=site&limit=2", "q=yard")
    assert [table.values("n", query) for query in queries] == [[1, 2], []]
    edit(sites, 0, name="Yard")
    assert [table.values("n", query) for query in queries] == [[2, 1], [1]]


def test_a_result_follows_a_formula_that_is_changed(table):
    fields = table.read()["schema"]["fields"]
    for formula, first in (("[n] * 2", 1), ("0 - [n]", 6)):
        ok(table.reshape(*fields, column("f", "formula", formula=formula)))
        assert table.values("n", "sort=f&limit=1") == [first]


def test_a_result_follows_a_change_of_columns(table):
    assert table.values("n", "n.empty=false&sort=due") == [1, 2, 3, 4, 5, 6]
    ok(table.reshape(column("due", "date"), allowLoss=True))
    ok(table.reshape(column("n", "number"), column("due", "date")))
    assert ok(table.person.get(f"{table.url}/data?n.empty=false&sort=due"))["pagination"]["total"] == 0


@pytest.mark.parametrize("deleted", [False, True])
def test_a_result_follows_the_restore_of_a_backup(owner, table, deleted):
    file = backup(owner)
    restore(owner, file)  # Only the first raises the revision by much.
    edit(table, 0, n=9)
    delete(table, 2)
    assert read(table) == ([6, 5, 4, 3], True)
    if deleted:
        ok(owner.delete(f"{table.url}?permanent=true"))
    restore(owner, file)
    assert read(table) == ([6, 5, 4, 3, 2, 1], True)


def test_only_the_latest_results_are_kept(table, monkeypatch):
    read(table, "sort=n")
    [result] = results._kept.values()
    monkeypatch.setattr(results, "MOST_BYTES", 2 * result.size)
    queries = ["sort=-n", "sort=n", "sort=n&n.gt=0", "sort=n", "sort=-n"]
    assert [read(table, query)[1] for query in queries] == [True, False, True, False, True]

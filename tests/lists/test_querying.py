import json
from urllib.parse import urlencode

import pytest

from apps.lists import results
from apps.lists.literals import Habits
from apps.lists.models import List
from apps.lists.querying import Selection
from tests.support.access import grant
from tests.support.lists import Table, column, visitors_rows
from tests.support.people import count_queries, declined, ok

KEYS = ("name", "n", "day", "at", "done", "size", "tags", "2024", "größe")
ROWS = [
    ("Zoe", 10, "2024-03-01", "2024-03-01T23:30:00Z", True, "large", ["a", "b"], "x", 1),
    ("émile", 9, "2023-12-31", "2024-03-02T01:00:00+02:00", False, "small", ["ab"], "y", 2),
    ("100%_", -1.5, "2024-10-01", "2024-03-02T09:00:00Z", None, "medium", None, None, None),
    ("adam", *[None] * 8),
]


@pytest.fixture
def table(owner):
    kinds = ("text", "number", "date", "datetime", "boolean", "select", "multiselect", "text", "number")
    options = {"size": ("small", "medium", "large"), "tags": ("a", "b", "ab")}
    columns = [column(key, kind, *options.get(key, ())) for key, kind in zip(KEYS, kinds, strict=True)]
    return Table(owner, *columns, rows=[dict(zip(KEYS, row, strict=True)) for row in ROWS])


def initials(table, query):
    return "".join(name[0] for name in table.values("name", query))


def test_sorting_goes_by_type_with_empty_cells_last(table):
    expected = {
        "": "Zé1a",
        "order=desc": "a1éZ",
        "sort=name": "1aéZ",
        "sort=n": "1éZa",
        "sort=n&order=desc": "Zé1a",
        "sort=day": "éZ1a",
        "sort=at": "éZ1a",
        "sort=done&order=desc": "Zé1a",
        "sort=size": "é1Za",
        "sort=2024&order=desc": "éZ1a",
        "sort=n&limit=2&offset=1": "éZ",
    }
    assert {query: initials(table, query) for query in expected} == expected


def test_filtering_goes_by_type(table):
    expected = {
        "name=Zoe": "Z",
        "name=Zo": "",
        "name.contains=EMI": "é",
        "name.contains=%25_": "1",
        "name=' OR 1=1 --": "",
        "n=10.0": "Z",
        "n.gt=9": "Z",
        "n.gte=-1.5&n.lt=10": "é1",
        "n.ne=9": "Z1a",
        "n.empty=true": "a",
        "n=": "a",
        "n.ne=": "Zé1",
        "day.lte=2024-03-01": "Zé",
        "at=2024-03-01": "Zé",
        "at=2024-03-02&timeZone=Europe/Berlin": "Zé1",
        "at.gt=2024-03-01": "1",
        "at.gt=2024-03-01T23:00:00Z": "Z1",
        "done=true": "Z",
        "done=false": "é1a",
        "done.ne=true": "é1a",
        "size=small": "é",
        "size=unknown": "",
        "tags=a": "Z",
        "tags=a&tags=ab": "",
        "tags.ne=a": "é1a",
        "2024=y": "é",
        "größe.gt=1": "é",
    }
    assert {query: initials(table, query) for query in expected} == expected


def test_the_total_counts_what_the_filters_leave(owner, table):
    pagination = ok(owner.get(f"{table.url}/data?n.gt=0&limit=1"))["pagination"]
    assert pagination == {"total": 2, "limit": 1, "offset": 0, "hasMore": True}


def test_a_bad_query_is_refused(owner, table):
    queries = (
        "sort=x order=up x=1 n.near=1 n=x n.gt= name.gt=a n.contains=1 n.empty=maybe name=%00 timeZone=x"
    )
    for query in queries.split():
        declined(owner.get(f"{table.url}/data?{query}"), 400)


def test_queries_do_not_grow_with_rows(owner, table):
    def counts():
        return [
            count_queries(lambda: owner.get(f"{table.url}/data?sort=name&n.gt=0")),
            count_queries(lambda: table.add([{"n": 1}] * table.read()["rowCount"], bulk=True)),
        ]

    assert counts() == counts()


def summary(table, **view):
    return ok(
        table.person.get(f"{table.url}/data?{urlencode({'view': json.dumps(view), 'summary': 'true'})}")
    )["summary"]


def test_numbers_in_text_sort_by_their_size(owner):
    names = ["Box", "Box 1", "box 2", "Box 02b", "Box 10", "Box 10, shelf 9", "Box 10, shelf 11", "Boxes"]
    table = Table(owner, column("name"), rows=[{"name": name} for name in sorted(names)])
    assert table.values("name", "sort=name") == names


def test_several_values_sorts_and_words(table):
    expected = {
        "size.in=small,large": "Zé",
        "size.in=small,": "éa",
        "size.notIn=small, large": "1a",
        "tags.in=b,ab": "Zé",
        "sort=done,-n": "é1aZ",
        "sort=done,n&order=desc": "Zé1a",
        "day.lt=today+7": "Zé1",
        "q=EMI small": "é",
        "q=-1.5": "1",
        "q=2023-12-31": "é",
        "q=%25": "1",
        "q=name": "",
        "q=+": "Zé1a",
    }
    assert {query: initials(table, query) for query in expected} == expected


def test_a_query_that_is_too_large_or_malformed_is_refused_by_name(owner, table):
    for query, cause in {
        "sort=n,": "no such column",
        "sort=" + ",".join("n" * 11): "10 sorts",
        "n.in=1,x": "takes a number",
        "n.in=" + "1," * 200: "200 values",
        "q=" + "+".join(map(str, range(21))): "20 words",
        "day.in=" + "today," * 32: "31 dates",
        "q=%00": "NUL",
        "summary=maybe": "summary",
        "day=next fortnight": "a date",
    }.items():
        assert cause in declined(owner.get(f"{table.url}/data?{query}"), 400)


def test_a_column_with_the_name_of_a_parameter_is_still_filtered_by_it(owner):
    keys = ("q", "view", "summary", "format", "q.in")
    table = Table(owner, *map(column, keys), rows=[dict.fromkeys(keys, text) for text in ("xy", "x")])
    assert [table.values("q", f"{key}=x") for key in keys] == [["x"]] * 5
    reply = ok(owner.get(f"{table.url}/data?$q=x&$view={table.id}&$summary=true"))
    assert (len(reply["rows"]), reply["summary"]["groups"]) == (2, [])


def test_groups_have_labels_and_only_so_many_are_listed(table, monkeypatch):
    groups = summary(table, tableGroup="tags", totals={"n": "sum"})["groups"]
    assert groups == [
        {"value": ["a", "b"], "label": "a, b", "count": 1, "totals": {"n": 10}},
        {"value": ["ab"], "label": "ab", "count": 1, "totals": {"n": 9}},
        {"value": None, "label": "", "count": 2, "totals": {"n": -1.5}},
    ]
    monkeypatch.setattr(results, "MOST_GROUPS", 1)
    first = {"value": False, "label": "No", "count": 3, "totals": {}}
    assert summary(table, tableGroup="done") == {"totals": {}, "groups": [first], "ungrouped": 1}


def test_extreme_values_break_no_total_or_group(owner):
    rows = [{"n": 1.7e308, "at": at} for at in ("0001-01-01T00:00:00Z", "9999-12-31T23:59:59Z")]
    table = Table(owner, column("n", "number"), column("at", "datetime"), rows=rows)
    view = table.add_view(tableGroup="at", totals={"n": "sum"})["id"]
    for zone in ("Pacific/Kiritimati", "America/Adak"):
        found = ok(owner.get(f"{table.url}/data?view={view}&summary=true&timeZone={zone}"))["summary"]
        assert (found["totals"], [group["count"] for group in found["groups"]]) == ({"n": None}, [1, 1])


@pytest.fixture
def tasks(owner, teammate):
    """The teammate cannot open the projects."""
    projects = Table(owner, column("name"), column("fee", "number"))
    zebra, apple = (
        ok(projects.add({"name": name, "fee": fee}), 201)["data"]["id"]
        for name, fee in (("Zebra", 9), ("Apple", 1))
    )
    tasks = Table(
        owner,
        *(column("name"), column("who", "person"), column("project", "relation", listId=projects.id)),
        column("fee", "rollup", relation="project", field="fee", function="sum"),
    )
    grant(f"/list/{tasks.id}", "editor", teammate)
    for name, person, project in (("x", teammate, zebra), ("y", owner, apple)):
        ok(tasks.add({"name": name, "who": [person.user.pk], "project": [project]}), 201)
    tasks.zebra = zebra
    return tasks


def test_a_withheld_column_is_empty_to_every_query(teammate, tasks):
    theirs = Table(teammate, id=tasks.id)
    expected = {
        f"project={tasks.zebra}": ("x", ""),
        f"project.ne={tasks.zebra}": ("y", "xy"),
        "project.contains=zeb": ("x", ""),
        "project.empty=true": ("", "xy"),
        "fee.gt=5": ("x", ""),
        "sort=fee": ("yx", "xy"),
        "sort=project": ("yx", "xy"),
        "q=zebra": ("x", ""),
        "q=9": ("x", ""),
        "who=me": ("y", "x"),
    }
    assert {query: (initials(tasks, query), initials(theirs, query)) for query in expected} == expected
    view = {"tableGroup": "project", "totals": {"fee": "max"}}
    assert [group["label"] for group in summary(tasks, **view)["groups"]] == ["Apple", "Zebra"]
    assert summary(theirs, **view)["groups"] == []
    declined(theirs.change_view(tasks.id, filters=[{"key": "fee", "operator": "gt", "value": "5"}]), 403)


def test_a_visitor_gets_no_row_that_a_filter_was_meant_to_keep_back(tasks):
    def shown(key, operator, value):
        view = tasks.add_view(filters=[{"key": key, "operator": operator, "value": value}])
        table = List.objects.get(pk=tasks.id)
        return [row.data["name"] for row in visitors_rows(table, view["id"])]

    assert shown("project", "ne", tasks.zebra) == ["y"]
    assert shown("fee", "ne", "9") == shown("who", "ne", "me") == shown("project", "contains", "Z") == []


def test_a_visitor_cannot_search_a_hidden_column(table):
    view, stored = table.add_view(hidden=["size"]), List.objects.get()
    found = [
        Selection(None, stored, stored.columns(), view, Habits(), word).rows().count()
        for word in ("small", "zoe")
    ]
    assert found == [0, 1]

import pytest

from tests.support.lists import Table, column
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

"""Random views of a list that has every type of column, against the same worked out in plain Python."""

import json
import random
import re
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from itertools import groupby
from urllib.parse import urlencode
from zoneinfo import ZoneInfo

import pytest
import time_machine

from apps.core.folding import fold
from apps.lists import results
from apps.lists.columns import as_text
from tests.support.access import grant
from tests.support.lists import Table, column
from tests.support.people import ok

#: It is Monday 1 April in the zone already, and the clocks there go back on the 7th.
NOW, ZONE = datetime(2024, 3, 31, 20, tzinfo=UTC), "Pacific/Auckland"
TEXTS = ["Box 1", "box 2", "Box 10", "Box 02", "Émile", "emile", "zoë 9a", "100%_", 'a, "b"', "日本", "-"]
OPTIONS = ["small", "Médium", 'large, "very"']
NUMBERS = [-1.5, 0, 0.1, 0.2, 2, 10, 1e20]
DAYS = [str(date(2024, 4, 1) + timedelta(n)) for n in (-100, -8, -7, -1, 0, 1, 6, 7, 30)]
PERIODS = {
    "today": ("2024-04-01", "2024-04-01"),
    "today-1": ("2024-03-31", "2024-03-31"),
    "today+7": ("2024-04-08", "2024-04-08"),
    "this week": ("2024-04-01", "2024-04-07"),
    "last week": ("2024-03-25", "2024-03-31"),
    "next month": ("2024-05-01", "2024-05-31"),
    "last year": ("2023-01-01", "2023-12-31"),
    "past 7 days": ("2024-03-25", "2024-04-01"),
    "next 30 days": ("2024-04-01", "2024-05-01"),
    **{day: (day, day) for day in DAYS[2:5]},
}
COMPUTED = [
    {"key": "share", "type": "formula", "formula": "1 / [n]"},
    {"key": "shout", "type": "formula", "formula": 'IF(1 / [n] > 0, [name], "x")'},
    {"key": "small", "type": "formula", "formula": "1 / [n] > 1"},
    {"key": "codes", "type": "rollup", "relation": "site", "field": "code", "function": "values"},
    {"key": "wardens", "type": "rollup", "relation": "site", "field": "warden", "function": "values"},
]
ARRAYS = ("multiselect", "values", "person", "relation")


class World:
    def __init__(self, seed, owner, teammate):
        self.pick, self.owner = random.Random(seed), owner
        self.people = [owner.user.pk, teammate.user.pk]
        self.sites = Table(owner, column("name"), column("code"), column("warden", "person"))
        self.table = Table(
            owner,
            *(column("name"), column("n", "number"), column("day", "date"), column("at", "datetime")),
            *(
                column("7", "boolean"),
                column("size", "select", *OPTIONS),
                column("tags", "multiselect", *OPTIONS),
            ),
            *(column("who", "person"), column("site", "relation", listId=self.sites.id), *COMPUTED),
        )
        for table in (self.sites, self.table):
            grant(f"/list/{table.id}", "editor", teammate)
        sites = [{"name": TEXTS[n], "code": TEXTS[-n], "warden": [self.people[n % 2]]} for n in range(4)]
        self.site_ids = [row["id"] for row in self.write(self.sites, *({"data": each} for each in sites))]
        self.write(self.table, *({"data": self.cells()} for _ in range(30)))
        self.types = {
            each["key"]: each.get("result", each["type"]) for each in self.table.read()["schema"]["fields"]
        }
        self.undos = []
        self.reread()

    def write(self, table, *rows):
        return ok(self.owner.patch(f"{table.url}/data", {"rows": rows}))["rows"]

    def reread(self):
        self.rows = self.table.rows()
        self.names = {
            each["id"]: each["name"]
            for row in self.rows
            for some in row.get("references", {}).values()
            for each in some
        }

    def cells(self):
        pick = self.pick
        cells = {
            "name": pick.choice(TEXTS),
            "n": pick.choice(NUMBERS),
            "day": pick.choice(DAYS),
            "at": f"{pick.choice(DAYS)}T{pick.choice([10, 11, 12, 23])}:00:00Z",
            "7": pick.random() < 0.5,
            "size": pick.choice(OPTIONS),
            "tags": pick.sample(OPTIONS, pick.randint(1, 2)),
            "who": pick.sample(self.people, pick.randint(1, 2)),
            "site": pick.sample(self.site_ids, pick.randint(1, 2)),
        }
        return {key: value if pick.random() < 0.8 else None for key, value in cells.items()}

    def change(self):
        pick, url = self.pick, f"{self.table.url}/data"
        one, other = (row["id"] for row in pick.sample(self.rows, 2))
        match pick.choice(["edit", "edit", "add", "move", "delete", "restore", "site"]):
            case "edit":
                self.write(self.table, {"id": one, "data": dict(pick.sample(list(self.cells().items()), 4))})
            case "add":
                self.write(self.table, {"data": self.cells(), "before": one})
            case "move":
                self.write(self.table, {"id": one, "data": {}, "position": pick.randrange(3)})
            case "restore" if self.undos:
                ok(self.owner.post(f"/api/trash/{self.undos.pop()}/undo"))
            case "delete" | "restore":
                self.undos.append(self.owner.patch(url, {"delete": [one, other]})["X-Trash-Id"])
            case "site":
                cells = {pick.choice(["name", "code"]): pick.choice(TEXTS)}
                self.write(self.sites, {"id": pick.choice(self.site_ids), "data": cells})
        self.reread()

    def a_filter(self):
        pick, key = self.pick, self.pick.choice(list(self.types))
        kind = self.types[key]
        values = {
            "number": list(map(str, [*NUMBERS, 0.5])),
            "boolean": ["true", "false"],
            "person": ["me", *self.people],
            "relation": self.site_ids,
            **dict.fromkeys(["date", "datetime"], tuple(PERIODS)),
            **dict.fromkeys(["select", "multiselect"], OPTIONS),
        }.get(kind, TEXTS)
        ordered = ["gt", "gte", "lt", "lte"] if kind in ("number", "date", "datetime") else []
        partly = ["contains"] * 2 if kind in ("text", "select", "values", "person", "relation") else []
        operator = pick.choice(["eq", "ne", "in", "notIn", "empty", *ordered, *partly])
        wanted = pick.sample(values, 2 if operator in ("in", "notIn") else 1)
        if operator in ("empty", "contains"):
            wanted = [
                pick.choice(["true", "false"] if operator == "empty" else ["OX 1", "EM", "%_", '"', "own"])
            ]
        value = as_text(wanted) if len(wanted) > 1 else wanted[0]
        return {"key": key, "operator": operator, "value": value, "wanted": wanted}

    def a_view(self):
        pick, keys = self.pick, list(self.types)
        more = {"number": ["sum", "average", "min", "max"] * 2, "date": ["min", "max"], "datetime": ["max"]}
        return {
            "filters": [self.a_filter() for _ in range(pick.randrange(3))],
            "match": pick.choice(["all", "any"]),
            "sorts": [
                {"key": key, "order": pick.choice(["asc", "desc"])}
                for key in pick.sample(keys, pick.randrange(3))
            ],
            "tableGroup": pick.choice([*keys, None, None]),
            "totals": {
                key: pick.choice(["count", "filled", "empty", *more.get(self.types[key], [])])
                for key in ["n", *pick.sample(keys, 3)]
            },
            "q": pick.choice(["", "", "", "", "box", "EDIU", "emi own", "teamm"]),
        }

    def value(self, row, key):
        value = row["rowData"].get(key)
        return None if isinstance(value, dict) else value

    def seen(self, row, key):
        """As filters and groups take it."""
        value = self.value(row, key)
        if self.types[key] == "datetime" and value:
            return str(datetime.fromisoformat(value).astimezone(ZoneInfo(ZONE)).date())
        return bool(value) if self.types[key] == "boolean" else value

    def texts(self, row, key):
        value = self.value(row, key) or []
        return [fold(self.names.get(each, each)) for each in (value if isinstance(value, list) else [value])]

    def passes(self, row, key, operator, wanted, value=None):
        kind, seen, first = self.types[key], self.seen(row, key), wanted[0]
        if operator == "empty":
            return (self.value(row, key) is None) == (first == "true")
        if operator in ("ne", "in", "notIn"):
            return any(self.passes(row, key, "eq", [each]) for each in wanted) == (operator == "in")
        if operator == "contains":
            return any(fold(first) in text for text in self.texts(row, key))
        if seen is None:
            return False
        if kind in ARRAYS:
            return (self.people[0] if first == "me" else first) in seen
        read = {"number": float, "boolean": json.loads}.get(kind, str)
        low, high = PERIODS[first] if kind in ("date", "datetime") else [read(first)] * 2
        tests = {"eq": low <= seen <= high, "gt": seen > high, "gte": seen >= low}
        return {**tests, "lt": seen < low, "lte": seen <= high}[operator]

    def rank(self, row, key):
        kind, value = self.types[key], self.value(row, key)
        if kind == "boolean":
            return bool(value)
        if value is None or kind in ("number", "date", "datetime"):
            return value
        if kind == "select":
            return OPTIONS.index(value)
        text = (
            self.names[value[0]] if kind in ("person", "relation") else value[0] if kind in ARRAYS else value
        )
        return re.sub(r"\d+", lambda digits: f"{int(digits[0]):030}", fold(text))

    def total(self, rows, key, function):
        values = [value for row in rows if (value := self.value(row, key)) is not None and value is not False]
        if function in ("min", "max"):
            return (min if function == "min" else max)(values, default=None)
        if function in ("sum", "average"):
            divisor = len(values) if function == "average" else 1
            return float(sum(Fraction(str(value)) for value in values) / divisor) if divisor else None
        return {"count": len(rows), "filled": len(values), "empty": len(rows) - len(values)}[function]

    def selected(self, view):
        searched = [key for key, kind in self.types.items() if kind in ("text", "select", *ARRAYS)]
        matches = any if view["match"] == "any" and view["filters"] else all
        return [
            row
            for row in self.rows
            if matches(self.passes(row, **each) for each in view["filters"])
            and all(
                any(fold(word) in text for key in searched for text in self.texts(row, key))
                for word in view["q"].split()
            )
        ]

    def check(self, view):
        query = urlencode({"view": json.dumps(view), "q": view["q"], "timeZone": ZONE, "summary": "true"})
        reply = ok(self.owner.get(f"{self.table.url}/data?{query}"))
        rows, group = self.selected(view), view["tableGroup"]
        for each in reversed(view["sorts"]):
            rows = in_order(rows, lambda row, key=each["key"]: self.rank(row, key), each["order"] == "desc")
        groups = []
        if group:
            descending = {"key": group, "order": "desc"} in view["sorts"]
            rank = self.seen if self.types[group] == "datetime" else self.rank
            rows = in_order(rows, lambda row: rank(row, group), descending)
            # Groups that sort alike, such as Émile and emile, may come in either order.
            values = [each["value"] for each in reply["summary"]["groups"]]
            ranks = [rank(row, group) for row in rows]
            rows.sort(key=lambda row: values.index(self.seen(row, group)))
            assert [rank(row, group) for row in rows] == ranks, view
            groups = [(value, list(some)) for value, some in groupby(rows, lambda row: self.seen(row, group))]

        def totals(some):
            return {key: self.total(some, key, function) for key, function in view["totals"].items()}

        assert [row["id"] for row in reply["rows"]] == [row["id"] for row in rows], view
        assert (reply["pagination"]["total"], reply["summary"]["totals"]) == (len(rows), totals(rows)), view
        found = [(each["value"], each["count"], each["totals"]) for each in reply["summary"]["groups"]]
        assert found == [(value, len(some), totals(some)) for value, some in groups], view


def in_order(rows, rank, descending):
    filled = sorted((row for row in rows if rank(row) is not None), key=rank, reverse=descending)
    return filled + [row for row in rows if rank(row) is None]


@pytest.fixture(autouse=True)
def _clock():
    with time_machine.travel(NOW):
        yield


def test_a_view_gives_what_python_does(owner, teammate):
    world = World(1, owner, teammate)
    assert {"error": "#DIV/0!"} in [row["rowData"].get("share") for row in world.rows]
    for _ in range(100):
        world.check(world.a_view())


def test_a_result_that_is_kept_follows_every_change(owner, teammate, monkeypatch):
    monkeypatch.setattr(results, "FEWEST_ROWS_KEPT", 0)
    world = World(2, owner, teammate)
    views = [world.a_view() for _ in range(8)]
    for _ in range(25):
        world.change()
        for view in world.pick.sample(views, 4):
            world.check(view)

"""What is hidden or filtered out can be changed at will, and no answer to a visitor changes by a byte."""

import random

import pytest
import time_machine

from tests.support.lists import Table, column
from tests.support.people import SECRET, ok
from tests.support.shared_views import uploaded, where

KINDS = ("text", "number", "date", "datetime", "boolean", "select", "multiselect", "person", "attachment")
QUERIES = ("", "?lane=0", "?day=2025-03-02", "?day=none", "?q=ash", "?q=2", f"?q={SECRET}", "/calendar.ics")
FILTERS = (
    ([where("gate", "eq", "open")], "all"),
    ([where("gate", "ne", "shut"), where("gate", "empty", "false")], "all"),
    ([where("gate", "contains", "pen"), where("gate", "in", "ajar,wide")], "any"),
)


class Maker:
    def __init__(self, seed, person, files):
        self.random, self.person, self.files = random.Random(seed), person, files
        kinds = self.random.sample(KINDS * 2, len(KINDS) * 2)
        self.kinds = {f"c{place}": kind for place, kind in enumerate(kinds)}
        self.hidden = self.random.sample(list(self.kinds), len(KINDS))

    def columns(self):
        def one(key, kind):
            options = ("ash", "elm", "oak") if "select" in kind else ()
            return column(key, kind, *options, label=f"{SECRET} {key}" if key in self.hidden else key)

        return [*(one(key, kind) for key, kind in self.kinds.items()), column("gate", label=SECRET)]

    def cell(self, key, is_secret):
        n = self.random.randrange(3)
        tree = ("ash", "elm", "oak")[n]
        values = {
            "text": f"{tree} {SECRET}" if is_secret else tree,
            "number": n,
            "date": f"2025-03-0{n + 1}",
            "datetime": f"2025-03-0{n + 1}T1{n}:00:00Z",
            "boolean": n > 0,
            "select": tree,
            "multiselect": [tree],
            "person": [self.person] * (n % 2),
            "attachment": [self.files[is_secret]],
        }
        return values[self.kinds[key]] if self.random.random() < 0.8 else None

    def row(self, gate):
        return {"gate": gate} | {
            key: self.cell(key, gate != "open" or key in self.hidden) for key in self.kinds
        }

    def view(self, layout):
        def keys(*kinds):
            return [key for key, kind in self.kinds.items() if kind in kinds]

        pick, (filters, match) = self.random.choice, self.random.choice(FILTERS)
        return {
            "layout": layout,
            "filters": filters,
            "match": match,
            "hidden": [*self.hidden, "gate"],
            "sorts": [
                {"key": key, "order": pick(["asc", "desc"])} for key in self.random.sample(keys(*KINDS), 3)
            ],
            "group": pick(keys("select", "person", "boolean")),
            "tableGroup": pick(keys(*KINDS[:-1])),
            "dateKey": pick(keys("date", "datetime")),
            "coverKey": pick(keys("attachment")),
            "totals": dict.fromkeys(keys(*KINDS), "filled") | dict.fromkeys(keys("number"), "sum"),
        }


@pytest.mark.parametrize("seed", range(3))
@time_machine.travel("2025-03-10", tick=False)
def test_nothing_hidden_or_filtered_reaches_a_visitor(owner, anonymous, publish, seed):
    files = [uploaded(owner, "open.png"), uploaded(owner, f"{SECRET}.png")]
    maker = Maker(seed, owner.user.pk, files)
    table = Table(owner, *maker.columns(), rows=[maker.row(gate) for gate in ["shut", "open"] * 6])
    views = [table.add_view(**maker.view(layout)) for layout in ("table", "board", "calendar", "gallery")]
    links = [publish(f"/view/{view['id']}") for view in views]

    def answers():
        paths = [link + rest for link in links for rest in (*QUERIES, f"/attachments/{files[1]}")]
        return {
            path: ((reply := anonymous.get(path)).status_code, reply.getvalue().decode()) for path in paths
        }

    before = answers()
    assert all(before[link][0] == 200 and "No rows" not in before[link][1] for link in links)
    for path, (_, text) in before.items():
        assert SECRET not in text.replace(f'value="{SECRET}"', "").replace(f"q={SECRET}", ""), path
        assert files[1] not in text, path

    shut = [row["id"] for row in table.rows("gate=shut")]
    edits = [
        {"id": row["id"], "data": {key: maker.cell(key, True) for key in maker.hidden}}
        for row in table.rows()
    ]
    edits += [{"id": pk, "data": maker.row("shut")} for pk in shut]
    ok(owner.patch(f"{table.url}/data", {"rows": edits}))
    ok(owner.patch(f"{table.url}/data", {"delete": shut[:2]}))
    ok(owner.post(f"{table.url}/data", {"bulk": True, "data": [maker.row("shut") for _ in range(5)]}), 201)
    assert answers() == before

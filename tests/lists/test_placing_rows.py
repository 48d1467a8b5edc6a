import random

import pytest

from apps.core.ids import new_ulid
from apps.lists.columns import LARGEST_INTEGER
from apps.lists.models import List, Row
from apps.lists.services import placing
from tests.support.lists import Table, column
from tests.support.people import declined, ok


def numbered(owner, count):
    table = Table(owner, column("n", "number"), rows=[{"n": n} for n in range(count)])
    return table, [row["id"] for row in table.rows("limit=1000")]


def send(table, *rows, **more):
    return table.person.patch(f"{table.url}/data", {"rows": rows, **more})


def order(table):
    return list(Row.objects.filter(list=table.id).order_by("position", "id").values_list("id", flat=True))


def test_rows_are_inserted_and_moved_before_another_or_last(owner):
    table, ids = numbered(owner, 3)
    reply = ok(send(table, {"data": {"n": 8}, "before": ids[1]}, {"data": {"n": 9}, "before": ids[1]}))
    assert table.values("n") == [0, 8, 9, 1, 2]
    assert [row["position"] for row in reply["rows"]] == [row["position"] for row in table.rows()[1:3]]
    ok(send(table, {"id": ids[0], "before": None}, {"id": ids[2], "before": reply["rows"][0]["id"]}))
    ok(send(table, {"id": ids[1], "before": ids[1]}))
    ok(table.add({"n": 10}), 201)
    assert table.values("n") == [2, 8, 9, 1, 0, 10]


def test_a_place_that_the_list_lacks_is_refused_and_nothing_is_written(owner, outsider):
    table, ids = numbered(owner, 2)
    _, others = numbered(outsider, 1)
    for before in (new_ulid(), others[0], "first", 1):
        assert "before" in declined(send(table, {"data": {"n": 9}, "before": before}), 400)
    scattered = [{"data": {}, "before": ids[n % 2]} for n in range(placing.MOST_PLACES + 1)]
    assert "places" in declined(send(table, *scattered), 400)
    assert order(table) == ids


def test_a_deleted_row_marks_its_place_and_comes_back_to_it(owner):
    table, ids = numbered(owner, 6)
    undo = send(table, delete=ids[2:4])["X-Trash-Id"]
    ok(send(table, {"data": {"n": 8}, "before": ids[1]}))
    ok(send(table, {"data": {"n": 9}, "before": ids[5]}))
    ok(owner.post(f"/api/trash/{undo}/undo"))
    assert table.values("n") == [0, 8, 1, 2, 3, 4, 9, 5]
    ok(send(table, delete=[ids[1]]))
    ok(send(table, {"id": ids[5], "before": ids[1]}))
    assert table.values("n") == [0, 8, 5, 2, 3, 4, 9]


@pytest.mark.parametrize("at", [70, 130])
def test_a_crowded_list_is_spaced_out_in_steps_and_only_once(owner, monkeypatch, at):
    monkeypatch.setattr(placing, "BATCH", 20)
    table, ids = numbered(owner, 200)
    undo = send(table, delete=[ids[5], ids[195]])["X-Trash-Id"]
    first = ok(send(table, {"data": {}, "before": ids[at]}))["rows"][0]["id"]
    revisions = list(Row.objects.exclude(pk=first).values_list("revision", flat=True))
    assert sorted(map(revisions.count, set(revisions)))[-2:] == [20, 129]
    ok(send(table, {"id": first, "before": ids[at + 1 if at > 100 else at - 1]}))
    assert Row.objects.filter(revision=List.objects.get().revision).count() == 1
    ok(send(table, {"id": first, "before": ids[at]}))
    ok(owner.post(f"/api/trash/{undo}/undo"))
    assert order(table) == [*ids[:at], first, *ids[at:]]


@pytest.mark.parametrize(
    "position", [lambda n: n, lambda n: 5, lambda n: LARGEST_INTEGER - 30 + n, lambda n: n - LARGEST_INTEGER]
)
def test_random_placings_give_the_order_that_a_python_list_has(owner, monkeypatch, position):
    monkeypatch.setattr(placing, "BATCH", 6)
    pick = random.Random(position(1))
    table, ids = numbered(owner, 30)
    ok(send(table, *({"id": pk, "data": {}, "position": position(n)} for n, pk in enumerate(ids))))
    ids, favourite = order(table), ids[15]
    for _ in range(20):
        target = pick.choice([favourite, favourite, pick.choice(ids), ids[0], None])
        moving = [pk for pk in [*pick.sample(ids, pick.randrange(3)), new_ulid()] if pk != target]
        ok(send(table, *({"id": pk, "before": target} for pk in moving)))
        ids = [pk for pk in ids if pk not in moving]
        at = ids.index(target) if target else len(ids)
        ids[at:at] = moving
        assert order(table) == ids
    assert all(abs(row["position"]) <= LARGEST_INTEGER for row in table.rows())

"""Random edits, deletes and restores across related lists, against a model that shares no code with them."""

import random

import pytest

from apps.core.ids import new_ulid
from apps.lists.computing import checking, filling
from apps.lists.models import Row
from tests.support.lists import Table, column
from tests.support.people import ok
from tests.support.related_lists import changed, extend, fields, formula, relation, rollup, undo, without

REF = {"error": "#REF!"}
#: Each relation's list and key, and those of its way back.
RELATIONS = [
    (("projects", "client"), ("clients", "projects")),
    (("tasks", "project"), ("projects", "tasks")),
    (("tasks", "parent"), ("tasks", "parts")),
]
NUMBERS = {"clients": "rate", "projects": "budget", "tasks": "hours"}
ROLLUPS = {
    ("projects", "rate"): ("client", "max", "rate"),
    ("projects", "hours"): ("tasks", "sum", "weight"),
    ("projects", "open"): ("tasks", "count", None),
    ("clients", "owed"): ("projects", "sum", "left"),
    ("tasks", "below"): ("parts", "sum", "hours"),
    ("tasks", "least"): ("project", "min", "left"),
}
FORMULAS = {
    ("tasks", "weight"): ("[hours] + {} * [below]", ["hours", "below"], lambda n, a, b: a + n * b),
    ("projects", "left"): (
        "[budget] - [hours] * [rate] + {}",
        ["budget", "hours", "rate"],
        lambda n, a, b, c: a - b * c + n,
    ),
    ("clients", "due"): ("[owed] * {} + [projects]", ["owed", "projects"], lambda n, a, b: a * n + b),
}
ORDER = ["tasks.below", "tasks.weight", "projects.rate", "projects.hours", "projects.open", "projects.left"]
ORDER += ["clients.owed", "clients.due", "tasks.least"]


class World:
    def __init__(self, owner, seed):
        self.owner, self.random = owner, random.Random(seed)
        self.tables = {name: Table(owner, column(key, "number"), title=name) for name, key in NUMBERS.items()}
        for (name, key), (other, back) in RELATIONS:
            ok(extend(self.tables[name], relation(key, self.tables[other], back)))
        self.factors = dict.fromkeys(FORMULAS, 2)
        for place in (tuple(each.split(".")) for each in ORDER):
            name, key = place
            made = (
                rollup(key, *ROLLUPS[place])
                if place in ROLLUPS
                else formula(key, FORMULAS[place][0].format(2))
            )
            ok(extend(self.tables[name], made))
        self.numbers = {name: {} for name in NUMBERS}
        #: They outlast a stay in the trash of either row, or of the column.
        self.links = {own: set() for own, _ in RELATIONS}
        self.trashed_rows, self.trashed_columns, self.trashed_lists, self.undoable = set(), set(), set(), []

    def live(self, name):
        return [pk for pk in self.numbers[name] if pk not in self.trashed_rows]

    def sides(self, name):
        for own, back in RELATIONS:
            if own not in self.trashed_columns:
                yield from (each for each in [(own, back, own, 0), (back, own, own, 1)] if each[0][0] == name)

    def linked(self, name, key, pk):
        for side, _, own, end in self.sides(name):
            if side[1] == key:
                return {link[1 - end] for link in self.links[own] if link[end] == pk} - self.trashed_rows
        return REF

    def value(self, name, key, pk):
        if (name, key) in self.trashed_columns:
            return REF
        if key == NUMBERS[name]:
            return self.numbers[name][pk]
        if (name, key) in FORMULAS:
            _, keys, compute = FORMULAS[name, key]
            inputs = [self.value(name, each, pk) for each in keys]
            numbers = (len(each) if isinstance(each, set) else each or 0 for each in inputs)
            return REF if REF in inputs else compute(self.factors[name, key], *numbers)
        if (name, key) not in ROLLUPS:
            return self.linked(name, key, pk)
        through, function, target = ROLLUPS[name, key]
        if (ids := self.linked(name, through, pk)) == REF or function == "count":
            return REF if ids == REF else len(ids)
        other = next(far[0] for near, far, _, _ in self.sides(name) if near[1] == through)
        values = [self.value(other, target, each) for each in ids]
        if REF in values or (other, target) in self.trashed_columns:
            return REF
        known = [each for each in values if each is not None]
        return sum(known) if function == "sum" else {"min": min, "max": max}[function](known, default=None)

    def write(self, name):
        pk = self.random.choice([*self.live(name), new_ulid(), new_ulid()])
        self.numbers[name].setdefault(pk, None)
        data = {}
        if (name, NUMBERS[name]) not in self.trashed_columns and self.random.random() < 0.7:
            data[NUMBERS[name]] = self.numbers[name][pk] = self.random.choice([None, *range(-2, 9)])
        sides = [each for each in self.sides(name) if each[1][0] not in self.trashed_lists]
        if sides and self.random.random() < 0.8:
            near, far, own, end = self.random.choice(sides)
            others = self.live(far[0])
            data[near[1]] = self.random.sample(others, min(len(others), self.random.randrange(4)))
            self.links[own] -= {
                link for link in self.links[own] if link[end] == pk and link[1 - end] in others
            }
            self.links[own] |= {(other, pk) if end else (pk, other) for other in data[near[1]]}
        ok(self.owner.patch(f"{self.tables[name].url}/data", {"rows": [{"id": pk, "data": data}]}))

    def trash(self, name, reply, among, what):
        ok(reply)
        if what and "X-Trash-Id" in reply:
            among |= what
            self.undoable.append((name, reply, among, what))

    def delete_rows(self, name):
        going = self.random.sample(self.live(name), min(len(self.live(name)), self.random.randint(1, 2)))
        self.trash(
            name,
            self.owner.patch(f"{self.tables[name].url}/data", {"delete": going}),
            self.trashed_rows,
            set(going),
        )

    def delete_column(self, name):
        if self.trashed_lists:
            return
        keys = [each["key"] for each in fields(self.tables[name]) if each["type"] != "number"]
        if keys:
            place = (name, self.random.choice(keys))
            place_kept = next((own for own, back in RELATIONS if place == back), place)
            reply = without(self.tables[name], place[1], allowLoss=True, background=True)
            self.trash(name, reply, self.trashed_columns, {place_kept})

    def delete_list(self, name):
        self.trash(None, self.owner.delete(self.tables[name].url), self.trashed_lists, {name})

    def restore(self, _):
        def is_possible(name, among):
            return name not in self.trashed_lists and not (
                among is self.trashed_columns and self.trashed_lists
            )

        if possible := [each for each in self.undoable if is_possible(each[0], each[2])]:
            self.undoable.remove(chosen := self.random.choice(possible))
            _, reply, among, what = chosen
            ok(undo(self.owner, reply))
            among -= what

    def change_formula(self, name):
        place = next(each for each in FORMULAS if each[0] == name)
        if not (self.trashed_columns or self.trashed_lists):
            self.factors[place] = self.random.randrange(5)
            text = FORMULAS[place][0].format(self.factors[place])
            ok(changed(self.tables[name], place[1], {"formula": text}, background=True))

    def take_a_turn(self, name):
        filling.fill(self.tables[name].id, seconds=0)

    def step(self):
        weights = {self.write: 14, self.delete_rows: 3, self.delete_column: 1, self.delete_list: 0.5}
        weights |= {self.restore: 5, self.change_formula: 2, self.take_a_turn: 3}
        [action] = self.random.choices(list(weights), list(weights.values()))
        if (name := self.random.choice(list(NUMBERS))) not in self.trashed_lists or action == self.restore:
            action(name)

    def check(self):
        for list_id in filling.due():
            filling.fill(list_id)
        for name, table in self.tables.items():
            keys = [NUMBERS[name], *(near[1] for near, _, _, _ in self.sides(name))]
            keys += [
                place[1]
                for place in [*ROLLUPS, *FORMULAS]
                if place[0] == name and place not in self.trashed_columns
            ]
            wanted = {
                pk: {key: value for key in keys if (value := self.value(name, key, pk)) not in (None, set())}
                for pk in self.live(name)
            }
            stored = {
                pk: {key: set(value) if isinstance(value, list) else value for key, value in data.items()}
                for pk, data in Row.objects.filter(list=table.id).values_list("pk", "data")
            }
            assert stored == wanted
        assert list(checking.problems()) == []


@pytest.mark.parametrize("seed", range(3))
def test_every_computed_cell_equals_a_computation_from_nothing(owner, monkeypatch, seed):
    monkeypatch.setattr(filling, "TURN_SECONDS", 0)
    monkeypatch.setattr(filling, "FIRST_STEP", 2)
    world = World(owner, seed)
    for _ in range(15):
        for _ in range(8):
            world.step()
        world.check()
    assert sum(map(len, world.links.values())) > 5

"""The rows that one write reads and changes across a family of lists, and the cells that follow from that."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any
from zoneinfo import ZoneInfo

import orjson
from django.db import connection
from django.db.models import TextField
from django.db.models.functions import Cast

from apps.core import jsontext
from apps.core.api.fields import timestamp
from apps.core.bulk import batched, insert_many, update_many
from apps.lists.columns import REFERRING, Cells, as_text
from apps.lists.computing.family import Family, Place
from apps.lists.computing.rollups import roll_up
from apps.lists.formulas import evaluation, parsing
from apps.lists.models import Row


def same(one: Any, other: Any) -> bool:
    """To Python, true is 1."""
    if isinstance(one, list) and isinstance(other, list):
        return one == other and all(map(same, one, other))
    return one == other and isinstance(one, bool) == isinstance(other, bool)


class RowSet:
    """For a caller that has locked the family. Nothing is stored before `save`."""

    def __init__(self, family: Family) -> None:
        self.family = family
        #: All by list id, and then by row id.
        self.rows: dict[str, dict[str, Row]] = defaultdict(dict)
        self.unsaved: dict[str, dict[str, Row]] = defaultdict(dict)
        self._only_read: dict[str, dict[str, Cells]] = defaultdict(dict)
        #: The ids of the rows whose cell in each column has changed.
        self.changed: dict[Place, set[str]] = defaultdict(set)

    def load(self, list_id: str, row_ids: Iterable[str]) -> list[Row]:
        """Those that the list has."""
        known, ids = self.rows[list_id], list(row_ids)
        for some in batched({pk for pk in ids if pk not in known}):
            known.update((row.pk, row) for row in Row.objects.filter(list=list_id, pk__in=some))
        return [known[pk] for pk in ids if pk in known]

    def include(self, rows: Iterable[Row]) -> None:
        for row in rows:
            self.rows[row.list_id][row.pk] = row

    def mark(self, row: Row, keys: Iterable[str]) -> None:
        self.unsaved[row.list_id][row.pk] = row
        for key in keys:
            self.changed[row.list_id, key].add(row.pk)

    def put(self, row: Row, key: str, value: Any) -> None:
        if not same(row.data.get(key), value):
            row.data = {**row.data, key: value}
            if value is None:
                del row.data[key]
            self.mark(row, [key])

    def propagate(self, edited: Sequence[Row] = (), added: Sequence[Row] = ()) -> None:
        """Computes each cell that draws on one that has changed, and all those of the rows that are new."""
        for place, recipe in self.family.recipes.items():
            list_id, column = place[0], self.family[place]
            ids = {row.pk for row in added if row.list_id == list_id}
            if column.type == "updatedTime":
                ids.update(row.pk for row in edited if row.list_id == list_id)
            elif column.type == "rollup" and not recipe.problem:
                ids |= self._rolling_up_changes(place)
            elif not recipe.problem:
                ids = ids.union(*(self.changed.get(need, ()) for need in recipe.needs))
            self.compute(place, self.load(list_id, ids))

    def _rolling_up_changes(self, place: Place) -> set[str]:
        relation = (place[0], self.family[place].relation)
        ids = set(self.changed.get(relation, ()))
        if self.family[place].function != "count":
            other_id, _ = target = self.family.target(place)
            way_back = self.family[relation].reverse
            for row_id in self.changed.get(target, ()):
                ids.update(self.rows[other_id][row_id].data.get(way_back, ()))
        return ids

    def compute(self, place: Place, rows: Sequence[Row]) -> None:
        for some in batched(rows):
            for row, value in zip(some, self.values(place, some), strict=True):
                self.put(row, place[1], value)

    def values(self, place: Place, rows: Sequence[Row]) -> list[Any]:
        """What a computed column should hold in these rows. A relation whose list has gone holds nothing."""
        column = self.family[place]
        if column.type == "relation":
            return [None] * len(rows)
        if self.family.recipes[place].problem:
            return [evaluation.error("Ref")] * len(rows)
        if column.type == "formula":
            return self._formula(place, rows)
        if column.type == "rollup":
            return self._rollup(place, rows)
        return [timestamp(row.created if column.type == "createdTime" else row.updated) for row in rows]

    def _formula(self, place: Place, rows: Sequence[Row]) -> list[Any]:
        column, formula = self.family[place], parsing.parse(self.family[place].formula)
        inputs = [self._inputs(place, key, rows) for key in formula.keys]
        by_row = [[values[number] for values in inputs] for number in range(len(rows))]
        types, zone = self.family.recipes[place].input_types, ZoneInfo(column.time_zone or "UTC")
        return evaluation.evaluate(formula, types, column.result, zone, by_row)

    def _inputs(self, place: Place, key: str, rows: Sequence[Row]) -> list[Any]:
        if key == parsing.TODAY:
            return [self.family[place].today] * len(rows)
        counts = self.family[place[0], key].value_type in REFERRING
        return [_single(row.data.get(key), counts=counts) for row in rows]

    def _rollup(self, place: Place, rows: Sequence[Row]) -> list[Any]:
        column = self.family[place]
        links = [row.data.get(column.relation, ()) for row in rows]
        if column.function == "count":
            return [len(ids) for ids in links]
        other_id, key = target = self.family.target(place)
        cells, kind = self._read(other_id, set().union(*links)), self.family[target].value_type
        return [
            roll_up(column.function, kind, [cells[pk].get(key) for pk in ids if pk in cells]) for ids in links
        ]

    def _read(self, list_id: str, row_ids: set[str]) -> dict[str, Cells]:
        """Several times faster than `load`, for rows that will not be changed."""
        loaded, read = self.rows[list_id], self._only_read[list_id]
        for some in batched(pk for pk in row_ids if pk not in loaded and pk not in read):
            found = Row.objects.filter(list=list_id, pk__in=some).values_list("pk", Cast("data", TextField()))
            read.update((pk, orjson.loads(text)) for pk, text in found)
        return {
            pk: loaded[pk].data if pk in loaded else read[pk] for pk in row_ids if pk in loaded or pk in read
        }

    def save(self) -> set[str]:
        """Returns the ids of the lists that it wrote to. The caller must raise their `revision` by one."""
        for list_id, rows in self.unsaved.items():
            store(rows.values(), self.family.tables[list_id].revision + 1)
        written = set(self.unsaved)
        self.unsaved.clear()
        return written


def _single(value: Any, *, counts: bool) -> Any:
    """A formula takes several people, rows or files as their number, and several values as one text."""
    if not isinstance(value, list):
        return value
    if counts:
        return len(value)
    return value[0] if len(value) == 1 else ", ".join(map(as_text, value))


def store(rows: Iterable[Row], revision: int) -> None:
    adapt = connection.ops.adapt_datetimefield_value
    new: list[tuple[Any, ...]] = []
    old: list[tuple[Any, ...]] = []
    for row in rows:
        values = (row.position, jsontext.dumps(row.data).decode(), adapt(row.updated_at), revision)
        if row._state.adding:
            new.append((*values, adapt(row.created_at), row.list_id, row.pk))
        else:
            old.append((*values, row.pk))
        row.revision, row._state.adding = revision, False
    columns = ["position", "data", "updated_at", "revision"]
    if new:
        insert_many(Row, [*columns, "created_at", "list_id", "id"], new)
    if old:
        update_many(Row, columns, old)

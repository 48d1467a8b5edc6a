"""Lists that relations join, and what each of their computed columns is made from."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import groupby
from typing import Any

from apps.core.errors import Invalid
from apps.lists.columns import DATES, REFERRING, Column, shown
from apps.lists.computing import rollups
from apps.lists.formulas import inference, parsing
from apps.lists.models import List

#: A list's id, and the key of one of its columns.
Place = tuple[str, str]
#: In the stored `fields` of every list that has a relation.
RELATED_MARK = '"listId"'


@dataclass
class Recipe:
    needs: list[Place]
    #: Columns of a higher level roll up those of a lower.
    level: int = 0
    #: Why it cannot be computed. Its cells are then `#REF!`.
    problem: str = ""
    #: A formula's, by key.
    input_types: dict[str, str] = field(default_factory=dict)


def related_ids(fields: Iterable[dict[str, Any]]) -> set[str]:
    return {each["listId"] for each in fields if "listId" in each}


def with_relatives(tables: Iterable[List], more: Iterable[str] = ()) -> dict[str, List]:
    """By id: these, the lists with the ids in `more`, and all that relations lead to from any of them."""
    found = {table.pk: table for table in tables}
    asked = set(found)
    wanted = {*more, *(pk for table in found.values() for pk in related_ids(table.fields))}
    while wanted := wanted - asked:
        asked |= wanted
        found |= (fresh := List.objects.in_bulk(wanted))
        wanted = {pk for table in fresh.values() for pk in related_ids(table.fields)}
    return found


class Family:
    """It reads the lists' `fields` once. After a change to them, make a new one."""

    def __init__(self, tables: dict[str, List]) -> None:
        self.tables = tables
        self.columns = {pk: table.columns() for pk, table in tables.items()}
        self.recipes: dict[Place, Recipe] = {}
        needs = {place: self._needs(place) for place in self.places() if self[place].is_computed}
        ordered, circular = _in_order(needs)
        for place in ordered:
            self.recipes[place] = self._recipe(place, needs[place], circular.get(place, []))

    @classmethod
    def of(cls, table: List) -> "Family":
        return cls(with_relatives([table]))

    def __getitem__(self, place: Place) -> Column:
        return self.columns[place[0]][place[1]]

    def __contains__(self, place: Place) -> bool:
        return place[1] in self.columns.get(place[0], ())

    def places(self) -> list[Place]:
        return [(pk, key) for pk in sorted(self.columns) for key in self.columns[pk]]

    def twin(self, place: Place) -> Place | None:
        """The way back of a relation. None for another column, and for one whose other list has gone."""
        if place not in self or (other := (self[place].list_id, self[place].reverse)) not in self:
            return None
        return other if (self[other].list_id, self[other].reverse) == place and other != place else None

    def target(self, place: Place) -> Place:
        """What a sound rollup reads."""
        rollup = self[place]
        return self[place[0], rollup.relation].list_id, rollup.target

    def origin(self, place: Place) -> Column:
        """The column whose values this one shows: itself, unless it is a rollup of `values`."""
        while self[place].function == "values" and not self.recipes[place].problem:
            place = self.target(place)
        return self[place]

    @cached_property
    def _users(self) -> dict[Place, list[Place]]:
        users = defaultdict(list)
        for place, recipe in self.recipes.items():
            for need in recipe.needs:
                users[need].append(place)
        return users

    def dependents(self, places: Iterable[Place]) -> set[Place]:
        """The computed columns that draw on these, however indirectly."""
        found: set[Place] = set()
        waiting = list(places)
        while waiting:
            waiting += (more := set(self._users.get(waiting.pop(), ())) - found)
            found |= more
        return found

    @cached_property
    def sources(self) -> dict[Place, set[str]]:
        """The lists that each column shows something of. Until it is filled in, those that it used to."""
        direct = defaultdict(list)
        for list_id, key in self.places():
            former = self.tables[list_id].unfinished.get(key, {}).get("sources", [])
            for source in filter(None, [self[list_id, key].list_id, *former]):
                direct[source].append((list_id, key))
        sources = defaultdict(set)
        for source, places in direct.items():
            for place in {*places, *self.dependents(places)}:
                sources[place].add(source)
        return sources

    def _needs(self, place: Place) -> list[Place]:
        list_id, column = place[0], self[place]
        if column.type == "formula":
            return [(list_id, key) for key in parsing.keys_in(column.formula) if key != parsing.TODAY]
        if column.type != "rollup":
            return []
        twin = self.twin(relation := (list_id, column.relation))
        return [relation, (twin[0], column.target)] if twin and column.function != "count" else [relation]

    def _recipe(self, place: Place, needs: list[Place], circle: list[Place]) -> Recipe:
        column = self[place]
        below = [self.recipes[need].level for need in needs if need in self.recipes]
        recipe = Recipe(needs, max(below, default=0) + (column.type == "rollup"))
        try:
            if circle:
                names = (self[each].label if each[0] == place[0] else "another list" for each in circle)
                raise Invalid(
                    f"it would go round in a circle: {' → '.join(name for name, _ in groupby(names))}"
                )
            column.result = self._result(place, recipe)
        except Invalid as error:
            # With the type that it had, views and other formulas still fit when it is mended.
            recipe.problem, column.result = error.message, column.result or "text"
        return recipe

    def _result(self, place: Place, recipe: Recipe) -> str:
        column = self[place]
        if column.type == "formula":
            formula = parsing.parse(column.formula)
            recipe.input_types = {key: self._input_type(place[0], key) for key in formula.keys}
            return inference.result_type(formula, recipe.input_types)
        if column.type != "rollup":
            return "datetime"
        if not self.twin((place[0], column.relation)):
            raise Invalid(f"the list has no relation with the key {shown(column.relation)}")
        if column.function == "count":
            return "number"
        if self.target(place) not in self:
            raise Invalid(f"the related list has no column with the key {shown(column.target)}")
        return rollups.result_type(column.function, self[self.target(place)])

    def _input_type(self, list_id: str, key: str) -> str:
        if key == parsing.TODAY:
            return "date"
        if (list_id, key) not in self:
            raise Invalid(f"the list has no column {shown(key)}")
        kind = self.origin((list_id, key)).value_type
        return "number" if kind in REFERRING else kind if kind in ("number", "boolean", *DATES) else "text"


def _in_order(needs: dict[Place, list[Place]]) -> tuple[list[Place], dict[Place, list[Place]]]:
    """Each after what it needs. Those in a circle come with it, and need nothing."""
    circular: dict[Place, list[Place]] = {}
    while True:
        graph = {place: [] if place in circular else own for place, own in needs.items()}
        try:
            return [place for place in TopologicalSorter(graph).static_order() if place in needs], circular
        except CycleError as error:
            circular |= dict.fromkeys(error.args[1], error.args[1][::-1])

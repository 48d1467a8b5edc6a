"""Which of a list's rows a view shows, and in what order."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Case, Expression, F, OuterRef, Q, QuerySet, Subquery, Value, When, lookups
from django.db.models.functions import Left

from apps.accounts.models import User
from apps.core.errors import Invalid
from apps.lists.cell_names import Names
from apps.lists.columns import REFERRING, TEXTUAL, Column, shown
from apps.lists.expressions import LONGEST_RANK, MANY, ByCodePoint, Cell, First, LocalDay, Natural
from apps.lists.filtering import MOST_FILTERS, NEVER, OPERATORS, Asker, any_of, condition, search, ticked
from apps.lists.literals import Habits
from apps.lists.models import List, Row
from apps.lists.view_settings import Columns, Settings, closed_to_visitors

MOST_SORTS = 10


class Rank(NamedTuple):
    """Its values compare in Python as they do in the database. Nulls come last, in either direction."""

    value: Any
    descending: bool = False


@dataclass(frozen=True)
class Selection:
    #: None is a visitor, who cannot search hidden columns.
    reader: User | None
    table: List
    #: As the reader has them.
    columns: Columns
    #: Fitted.
    view: Settings
    habits: Habits
    search: str = ""
    #: Beside the view's own. All must hold.
    filters: Sequence[dict[str, str]] = ()
    #: Rows that no sort tells apart go from the last to the first.
    backwards: bool = False

    @cached_property
    def asker(self) -> Asker:
        return Asker(self.habits, self.reader.pk if self.reader else None, Names(self.table))

    @property
    def group(self) -> Column | None:
        key = self.view["tableGroup"]
        is_grouped = key and self.view["layout"] == "table" and not self.columns[key].withheld
        return self.columns[key] if is_grouped else None

    @cached_property
    def condition(self) -> Q:
        conditions = [self._of_view(), *(self._of(each, self.columns) for each in self.filters)]
        hidden = [] if self.reader else self.view["hidden"]
        searched = [column for key, column in self.columns.items() if key not in hidden]
        return Q(*filter(None, [*conditions, search(searched, self.search, self.asker)]))

    def _of_view(self) -> Q:
        columns = self.columns
        if not self.reader:
            if closed_to_visitors(self.view, columns):
                return NEVER
            # Only someone who can open a relation's other list can save a filter on it.
            columns = {key: replace(column, withheld=False) for key, column in columns.items()}
        conditions = [self._of(each, columns) for each in self.view["filters"]]
        return any_of(conditions) if conditions and self.view["match"] == "any" else Q(*conditions)

    def _of(self, wanted: dict[str, str], columns: Columns) -> Q:
        return condition(columns[wanted["key"]], wanted["operator"], wanted["value"], self.asker)

    @cached_property
    def ranks(self) -> list[Rank]:
        """With a group, the first two are its place and its value. The last is the row's position."""
        descending: dict[str, bool] = {}
        for each in self.view["sorts"]:
            descending.setdefault(each["key"], each["order"] == "desc")
        ranks = [Rank(self._rank(self.columns[key]), down) for key, down in descending.items()]
        if group := self.group:
            value, down = self._group_value(group), descending.get(group.key, False)
            place = value if group.value_type == "datetime" else self._rank(group)
            ranks = [Rank(place, down), Rank(value, down), *ranks]
        return [*ranks, Rank(F("position"), self.backwards)]

    def _rank(self, column: Column) -> Expression:
        cell, kind = Cell(column), column.value_type
        if kind == "select":
            places = (When(lookups.Exact(cell, name), then=n) for n, name in enumerate(column.options))
            return Case(*places, default=None) if column.options else cell
        if kind == "boolean":
            return ticked(column)
        if kind in REFERRING and (named := self.asker.names.of(column)) is not None:
            return Natural(Subquery(named.filter(pk=First(Cell(column, OuterRef("data")))).values("called")))
        if kind in MANY:
            return Natural(First(cell))
        return Natural(cell) if kind in TEXTUAL else cell

    def _group_value(self, column: Column) -> Expression:
        cell, kind = Cell(column), column.value_type
        if kind == "boolean":
            return ticked(column)
        if kind == "datetime":
            return LocalDay(cell, Value(str(self.habits.zone)))
        return (
            cell if kind == "number" else ByCodePoint(Left(cell, LONGEST_RANK) if kind in TEXTUAL else cell)
        )

    def unordered(self) -> QuerySet[Row]:
        return self.table.rows.filter(self.condition)

    def rows(self) -> QuerySet[Row]:
        ranks = [
            (value.desc if descending else value.asc)(nulls_last=True)
            for value, descending in self.ranks[:-1]
        ]
        return self.unordered().order_by(
            *ranks, *(("-position", "-id") if self.backwards else ("position", "id"))
        )


def named_filters(given: Iterable[tuple[str, str]], columns: Columns) -> list[dict[str, str]]:
    """Each is a name, `key` or `key.operator`, and a value."""
    filters: list[dict[str, str]] = []
    for name, text in given:
        if len(filters) >= MOST_FILTERS:
            raise Invalid(f"There cannot be more than {MOST_FILTERS} filters")
        key, _, operator = (name, "", "eq") if name in columns else name.rpartition(".")
        if key not in columns or operator not in OPERATORS:
            raise Invalid(f"Cannot filter by {shown(name)}: the list has no such column, or operator")
        filters.append({"key": key, "operator": operator, "value": text})
    return filters


def named_sorts(text: str, order: str, columns: Columns) -> list[dict[str, str]]:
    """From `a,-b`. No key has a comma, or starts with a minus."""
    if len(names := text.split(",")) > MOST_SORTS:
        raise Invalid(f"There cannot be more than {MOST_SORTS} sorts")
    sorts = []
    for name in (each.lstrip() for each in names):
        if (key := name.removeprefix("-")) not in columns:
            raise Invalid(f"Cannot sort by {shown(key)}: the list has no such column")
        sorts.append({"key": key, "order": order if key == name else "desc"})
    return sorts


def fetched(some: QuerySet[Row]) -> list[Row]:
    """A slice of a selection. Sorting the ids alone spares the database from carrying every row's cells."""
    return rows_by_id(list(some.values_list("id", flat=True)))


def rows_by_id(ids: list[str]) -> list[Row]:
    rows = Row.objects.in_bulk(ids)
    return [rows[row_id] for row_id in ids if row_id in rows]

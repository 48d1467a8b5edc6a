from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.db import models
from django.db.models import Q, QuerySet
from django.db.models.expressions import RawSQL

from apps.accounts.models import User
from apps.backups.format.addresses import address_in_sql
from apps.backups.format.columns import Address, Column, Id, LabelRef, Me, Ref, Value
from apps.backups.format.inferring import plain_columns
from apps.backups.format.remedies import Remedy

#: By the model's attribute names.
Row = dict[str, Any]


@dataclass(frozen=True)
class Scope:
    """What a person's backup holds, or what their restore replaces."""

    user: User
    tables: Mapping[str, "Table"]
    #: In a restore, the tables that it replaces rows of. The others have no rows in this scope.
    replacing: frozenset[str] | None = None
    #: Queries, never their results. Building one that nests others costs more than running it.
    _queries: dict[str, QuerySet] = field(default_factory=dict, init=False, compare=False)
    _subqueries: dict[tuple[str, bool], RawSQL] = field(default_factory=dict, init=False, compare=False)

    def covers(self, name: str) -> bool:
        return self.replacing is None or name in self.replacing

    def rows(self, name: str) -> QuerySet:
        if name not in self._queries:
            self._queries[name] = self.tables[name].query(self)
        return self._queries[name].all()

    def ask_again(self) -> None:
        """For the tables whose `within` lists rows."""
        self._queries.clear()
        self._subqueries.clear()

    def keys(self, name: str, *, as_addresses: bool = False) -> RawSQL | list[str]:
        """For `__in`: the primary keys of a table's rows, or their addresses."""
        if (name, as_addresses) not in self._subqueries:
            keys = self.tables[name].addresses(self) if as_addresses else self.rows(name).values("pk")
            try:
                self._subqueries[name, as_addresses] = RawSQL(*keys.order_by().query.sql_with_params())
            except EmptyResultSet:
                return []
        return self._subqueries[name, as_addresses]


@dataclass(frozen=True)
class FormerKey:
    """Released files have a bare id under this key, where the key `now` has an address. Both are written."""

    key: str
    now: str
    prefix: str

    def added_to(self, row: dict[str, Any]) -> dict[str, Any]:
        address = row[self.now]
        return row | {
            self.key: address.removeprefix(self.prefix) if address.startswith(self.prefix) else None
        }

    def taken_from(self, given: dict[str, Any]) -> dict[str, Any]:
        old = given.get(self.key)
        rest = {key: value for key, value in given.items() if key != self.key}
        return {self.now: self.prefix + old} | rest if isinstance(old, str) else rest


@dataclass(eq=False)
class Table:
    #: Its key under `data`. Released files must go on restoring, so it never changes.
    name: str
    model: type[models.Model]
    #: Every field of the model. Without it, `plain_columns`.
    columns: Mapping[str, Column] = field(default_factory=dict)
    #: Selects a scope's rows. A restore uses one answer before the swap and after it.
    #: Without it, those whose `Me` is the person and whose `parent` is in it.
    within: Callable[[Scope], Q] | None = None
    #: Narrows what is written, here and in the tables below, but not what a restore replaces.
    only: Q = field(default_factory=Q)
    #: Takes the rows as they would be written, by their keys in the file, and gives those to write.
    rewrite: Callable[[Scope, Iterator[dict[str, Any]]], Iterable[dict[str, Any]]] = lambda scope, rows: rows
    #: What comes before the id in a row's address, like "/page/". Links and `Address` columns follow it,
    #: and whatever else refers to a row that a restore deletes is forgotten.
    address: str = ""
    #: A pattern for whatever else comes before its id in a link.
    linked_as: str = ""
    former_key: FormerKey | None = None
    #: An order that is the same on every instance.
    order: tuple[Any, ...] = ("id",)
    #: What tells its rows apart, and what to keep of each in `Plan.index`.
    key: tuple[str, ...] = ("id",)
    remember: tuple[str, ...] = ()
    #: Takes a row and the `Plan`. Checks the row against others, and fills in what derives from it.
    #: The row still has the file's ids, but the links in its content have been rewritten.
    finish: Callable[[Row, Any], None] | None = None
    #: For values that cannot be used. None may be for a person's text, or for what belongs to what.
    remedies: Mapping[str, Remedy] = field(default_factory=dict)
    #: Some of its rows may be replaced though their parent is not.
    root: bool = False
    #: Its rows belong to whatever refers to them, so none is a parent.
    held: bool = False
    #: Every file of version 2 has it. No later table can say so.
    required: bool = False
    #: Saves lock these rows, and so a restore does.
    locked: bool = False
    #: Its parent's `Counter` tells of every change, so a restore need not count these rows.
    counted_by_parent: bool = False
    #: A row may be megabytes long, so few are fetched at a time.
    bulky: bool = False

    def __post_init__(self) -> None:
        self.columns = self.columns or plain_columns(self.model)

    def rows(self, scope: Scope) -> QuerySet:
        return scope.rows(self.name)

    def query(self, scope: Scope) -> QuerySet:
        rows = self.model._base_manager.all()
        if not scope.covers(self.name):
            return rows.none()
        rows = rows.filter((self.within or self.usual_rows)(scope))
        rows = rows.filter(*(self._about(attname, scope) for attname in self.having(Address)))
        return rows if scope.replacing else rows.filter(self.only)

    def usual_rows(self, scope: Scope) -> Q:
        mine = Q(**dict.fromkeys(self.having(Me), scope.user.pk))
        parent = self.parent(scope.tables)
        if not parent or isinstance(self.columns[parent], Address):
            return mine
        above = self.targets(parent, scope.tables)
        return mine & (Q(**{f"{parent}__in": scope.keys(above[0])}) if above else Q(pk__in=[]))

    def addresses(self, scope: Scope) -> QuerySet:
        """Of its rows in the scope. Rows that share an id repeat one."""
        address = address_in_sql(self.address, self.fields[self.id_column])
        return self.rows(scope).order_by().values_list(address, flat=True)

    def _about(self, attname: str, scope: Scope) -> Q:
        found = Q(**{f"{attname}__isnull": True}) | Q(**{attname: ""})
        for table in (scope.tables[name] for name in self.targets(attname, scope.tables)):
            # With the prefix, the database need not list the things of a kind that no row is about.
            of_its_kind = Q(**{f"{attname}__startswith": table.address})
            found |= of_its_kind & Q(**{f"{attname}__in": scope.keys(table.name, as_addresses=True)})
        return found

    def having(self, *kinds: type[Column]) -> list[str]:
        return [attname for attname, column in self.columns.items() if isinstance(column, kinds)]

    def targets(self, attname: str, tables: Mapping[str, "Table"]) -> list[str]:
        """The other tables whose rows a column may refer to."""
        match column := self.columns[attname]:
            case Ref() | LabelRef():
                names = [column.table]
            case Address():
                names = [name for name, table in tables.items() if table.address]
            case _:
                names = []
        return [name for name in names if name != self.name]

    def parent(self, tables: Mapping[str, "Table"]) -> str | None:
        """The first reference that cannot be empty. A row belongs where the one that it names does."""
        for attname in self.having(Ref, LabelRef, Address):
            held = any(tables[name].held for name in self.targets(attname, tables))
            own = self.fields[attname]
            if not (own.null or held or (own.blank and isinstance(self.columns[attname], Address))):
                return attname
        return None

    def goes_by_cascade(self, tables: Mapping[str, "Table"]) -> bool:
        """Otherwise a restore deletes the rows itself."""
        parent = self.parent(tables)
        link = self.fields[parent].remote_field if parent and not self.root else None
        return link is not None and link.on_delete is models.CASCADE

    @cached_property
    def id_column(self) -> str:
        return self.having(Id)[0]

    @cached_property
    def fields(self) -> dict[str, models.Field]:
        return {each.attname: each for each in self.model._meta.fields}

    @cached_property
    def written(self) -> list[tuple[str, str, Value]]:
        """Each column that is in the file: its attribute, its key there, and itself."""
        return [
            (attname, column.key(attname), column)
            for attname, column in self.columns.items()
            if isinstance(column, Value)
        ]

    @cached_property
    def unique_sets(self) -> set[tuple[str, ...]]:
        """The key, and those of the model's unique constraints that a file could break."""
        meta = self.model._meta
        groups = [
            *(constraint.fields for constraint in meta.total_unique_constraints),
            *([each.name] for each in meta.fields if each.unique),
        ]
        attnames = {each.name: each.attname for each in meta.fields}
        found = {
            tuple(attnames[name] for name in group if not isinstance(self.columns[attnames[name]], Me))
            for group in groups
        }
        return {self.key} | {
            names for names in found if all(isinstance(self.columns[name], Value) for name in names)
        }

    def key_of(self, row: Row) -> Any:
        return row[self.key[0]] if len(self.key) == 1 else tuple(row[name] for name in self.key)

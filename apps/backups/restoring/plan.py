"""Checks a whole backup, and gets its rows ready to insert. It takes no lock and changes nothing."""

import collections
import contextlib
import functools
from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.utils import timezone

from apps.accounts.models import User
from apps.backups.format.catalogue import APPENDICES, TABLES, VERSION, with_dependents
from apps.backups.format.columns import (
    ME,
    Address,
    Author,
    Counter,
    Id,
    KeyOf,
    Label,
    LabelRef,
    Me,
    Mention,
    Ref,
    Value,
)
from apps.backups.format.table import Row, Scope, Table
from apps.backups.inserting import database_value
from apps.backups.restoring.ids import replacements
from apps.backups.restoring.links import relinked
from apps.backups.restoring.mending import Warnings, remedy_for
from apps.backups.restoring.reading import Upload
from apps.backups.scratch import Spool
from apps.core.errors import Conflict, Invalid

Source = Callable[[str], Iterator[dict[str, Any]]]
T = TypeVar("T")


class OldFormat(NamedTuple):
    #: What such a file must have under `data`.
    required: Collection[str]
    #: The tables that it replaces, with those that depend on them.
    replaces: Collection[str]
    #: Gives its rows as the present format has them.
    source: Callable[[Upload, Warnings], Source]


#: By version.
OLD_FORMATS: dict[str, OldFormat] = {}
#: Each app's `Restorer`.
RESTORERS: list[Callable[["Plan"], Any]] = []


class Existing(str):
    """The id of a row that is here and stays. It does not follow a row of the file that has the same id."""


class DataChanged(Conflict):
    def __init__(self) -> None:
        super().__init__("Your data changed while the backup was being checked. Try again.")


class Plan:
    def __init__(self, actor: User, upload: Upload, stack: contextlib.ExitStack) -> None:
        #: What is entered on `stack` lasts until the restore ends.
        self.actor, self.stack = actor, stack
        #: About values that were mended. They come after `warnings`, which matter more.
        self.mended = Warnings()
        in_file, self.source = _understand(upload, self.mended)
        self.scope = Scope(actor, TABLES, replacing=with_dependents(in_file))
        self.warnings: list[str] = []
        #: For each table, what it remembers of each row, by the row's key in the file.
        self.index: dict[str, dict[Any, Any]] = {name: {} for name in TABLES}
        #: For each table and `Ref`, how many rows refer to each id.
        self.tally: dict[tuple[str, str], collections.Counter[str]] = collections.defaultdict(
            collections.Counter
        )
        #: How many rows each table gets.
        self.stats = {name: 0 for name in TABLES if self.scope.covers(name)}
        #: For the rules' own use.
        self.notes: dict[Any, dict[Any, Any]] = collections.defaultdict(dict)
        #: Every `Counter` will be higher than this.
        self.counter_floor = 0
        #: The ids of those who may stay on as an `Author`.
        self.colleagues: set[str] = set()
        self._ids: dict[str, set[str]] = collections.defaultdict(set)
        #: For each table whose rows have addresses, their keys by their ids.
        self._addressed: dict[Table, dict[str, Any]] = {each: {} for each in TABLES.values() if each.address}
        self._dropped: set[tuple[str, str]] = set()
        self._kept: set[tuple[str, str]] = set()

        self._checked = {
            table: self._read(table, self.source(name), Spool(stack)) for name, table in TABLES.items()
        }
        self.restorers: list[Any] = []
        for make in RESTORERS:  # One may ask for those that were made before it.
            self.restorers.append(make(self))
        self._new_ids = replacements(self._ids, self.scope)
        #: Values as the database takes them, in the order of `inserted`. Labels and counters are still open.
        self.ready = {
            table: self._prepare(table, rows, Spool(stack)) for table, rows in self._checked.items()
        }

    def restorer(self, kind: type[T]) -> T:
        return next(each for each in self.restorers if isinstance(each, kind))

    def add(self, table: str, given: dict[str, Any]) -> None:
        """As if the file had this row too. Only while the restorers are being made."""
        self._read(TABLES[table], iter([given]), self._checked[TABLES[table]])

    def keep(self, table: str, key: Any) -> None:
        """The row is here already, and outlasts the swap. It keeps its id, and is not inserted again."""
        self._ids[table].discard(key)
        self._kept.add((table, key))
        self.stats[table] += 1

    def new_id(self, old: Any) -> Any:
        return str(old) if isinstance(old, Existing) else self._new_ids.get(old, old)

    def drop(self, table: str, key: str) -> None:
        """Leave out a row, and the rows that refer to it."""
        self._dropped.add((table, key))

    def arriving(self, table: Table) -> Iterator[str]:
        """The addresses that a table's rows are inserted under."""
        for own_id, key in self._addressed[table].items():
            if self._is_inserted(table, key):
                yield table.address + self.new_id(own_id)

    def arrives(self, address: str) -> bool:
        """Whether a row is inserted under it."""
        head, _, new_id = address.rpartition("/")
        old_id = self._old_ids.get(new_id, new_id)
        return self.new_id(old_id) == new_id and self._is_inserted_at(f"{head}/{old_id}")

    @functools.cached_property
    def _old_ids(self) -> dict[str, str]:
        return {new: old for old, new in self._new_ids.items()}

    def _is_inserted_at(self, address: str) -> bool:
        if not (found := self._at(address)):
            return False
        table, own_id = found
        return self._is_inserted(table, self._addressed[table][own_id])

    def _at(self, address: str) -> tuple[Table, str] | None:
        """The table of the file's row that has this address, and its id."""
        for table, keys in reversed(self._addressed.items()):
            if address.startswith(table.address) and (own_id := address[len(table.address) :]) in keys:
                return table, own_id
        return None

    def _is_inserted(self, table: Table, key: Any) -> bool:
        return (table.name, key) not in self._dropped and (table.name, key) not in self._kept

    def grouped(self, table: str, attname: str) -> dict[Any, list[Row]]:
        groups = self.notes[table, attname]
        for row in () if groups else self.index[table].values():
            groups.setdefault(row[attname], []).append(row)
        return groups

    def _read(self, table: Table, given_rows: Iterator[dict[str, Any]], checked: Spool) -> Spool:
        index, known = self.index[table.name], {key for _, key, _ in table.written}
        seen: dict[tuple[str, ...], set[Any]] = {names: set() for names in table.unique_sets - {table.key}}
        with _naming_the_row(table, lambda: checked.count):
            for given in map(table.former_key.taken_from, given_rows) if table.former_key else given_rows:
                if unknown := given.keys() - known:
                    raise Invalid(f"{min(unknown)[:100]}: This release knows no such field.")
                row = self._decoded(table, given, checked.count)
                if (key := table.key_of(row)) in index:
                    raise _repeated(table, table.key)
                index[key] = {name: row[name] for name in table.remember} or None
                for names, taken in seen.items():
                    if (values := tuple(row[name] for name in names)) in taken:
                        raise _repeated(table, names)
                    taken.add(values)
                for attname, _, column in table.written:
                    if isinstance(column, Id):
                        self._ids[column.space or table.name].add(row[attname])
                    elif isinstance(column, Ref):
                        self.tally[table.name, attname][row[attname]] += 1
                if table.address:
                    self._addressed[table][row[table.id_column]] = key
                checked.append(row)
        return checked

    def _decoded(self, table: Table, given: dict[str, Any], number: int) -> Row:
        row = {}
        for attname, key, column in table.written:
            field = table.fields[attname]
            try:
                row[attname] = column.read(given[key], field) if key in given else _default(field)
            except Invalid as error:
                if not (remedy := remedy_for(table, attname)):
                    raise Invalid(f"{key}: {error.message}") from error
                row[attname] = remedy.value(given.get(key), field)
                self.mended.add(table.name, number, given, key, remedy.outcome)
        return row

    def _prepare(self, table: Table, checked: Spool, ready: Spool) -> Spool:
        database, number = connections[DEFAULT_DB_ALIAS], 0
        fields = [(name, table.columns[name], table.fields[name]) for name in inserted(table)]
        with _naming_the_row(table, lambda: number):
            for row in checked:
                if self._finish(table, row):
                    ready.append([self._stored(row, *each, database) for each in fields])
                    self.stats[table.name] += 1
                number += 1
        checked.file.close()
        return ready

    def _finish(self, table: Table, row: Row) -> bool:
        """Whether the row is to be inserted."""
        for attname, key, column in table.written:
            if column.links:
                row[attname] = relinked(row[attname], self._new_ids)
            elif not self._leads_somewhere(key, column, table.fields[attname], row[attname]):
                self.drop(table.name, table.key_of(row))
                return False
        if table.finish:
            table.finish(row, self)
        return self._is_inserted(table, table.key_of(row))

    def _leads_somewhere(self, key: str, column: Value, field: models.Field, value: Any) -> bool:
        """False of a reference to a row that is left out, and of an address outside the file."""
        if isinstance(column, Address) and value is not None and (value or not field.blank):
            if isinstance(column, KeyOf) and not self._at(value):
                raise Invalid(f"{key}: {value.removeprefix(column.prefix)} is not in the file.")
            return self._is_inserted_at(value)
        if isinstance(column, Ref | LabelRef) and value is not None:
            if value not in self.index[column.table]:
                raise Invalid(f"{key}: {value} is not in data.{column.table}.")
            return (column.table, value) not in self._dropped
        return True

    def _stored(self, row: Row, attname: str, column: Any, field: models.Field, database: Any) -> Any:
        if isinstance(column, Label | Counter):
            return row.get(attname)
        value = row[attname] if attname in row else field.get_default()
        if isinstance(column, Mention):
            value = self.new_id(value)
        elif isinstance(column, Me):
            value = self.actor.pk
        elif isinstance(column, Author):
            value = self.actor.pk if value == ME else value if value in self.colleagues else None
        elif isinstance(column, Address) and value:
            found = self._at(value)
            assert found, "A row about something outside the file has been left out by now"
            table, own_id = found
            value = table.address + self.new_id(own_id)
        return database_value(field, value, database)


def inserted(table: Table) -> list[str]:
    """All but a serial number that nothing refers to."""
    return [
        attname
        for attname, column in table.columns.items()
        if isinstance(column, Label) or table.fields[attname] is not table.model._meta.auto_field
    ]


def _understand(upload: Upload, warnings: Warnings) -> tuple[Collection[str], Source]:
    """The tables that the file speaks for, and a way to its rows."""
    if not isinstance(upload.version, str) or not upload.tables:
        raise Invalid("This is not a backup: it needs a `version`, and tables under `data`")
    old = OLD_FORMATS.get(upload.version)
    major, newest, _ = VERSION.split(".")
    if not old and upload.version not in (f"{major}.{minor}.0" for minor in range(int(newest) + 1)):
        oldest = min([*OLD_FORMATS, VERSION])
        raise Invalid(f"Unknown version {upload.version[:20]!r}. This release reads {oldest} to {VERSION}")
    required = old.required if old else [*(name for name in TABLES if TABLES[name].required), *APPENDICES]
    if missing := [name for name in required if name not in upload.tables]:
        raise Invalid(f"The backup is incomplete: it has no data.{missing[0]}")
    if old:
        return old.replaces, old.source(upload, warnings)
    if upload.unknown is not None:
        raise Invalid(f"data.{upload.unknown}: This release knows no such table")
    return upload.tables, upload.rows


def _default(field: models.Field) -> Any:
    """So that files from before a field was added still restore."""
    if getattr(field, "auto_now", False):
        return timezone.now()
    if not (field.has_default() or field.null or field.blank) or isinstance(field, models.UUIDField):
        raise Invalid("This field is required.")
    return field.get_default()


def _repeated(table: Table, names: tuple[str, ...]) -> Invalid:
    keys = [key for attname, key, _ in table.written if attname in names]
    return Invalid(f"An earlier row has the same {' and '.join(keys)}.")


@contextlib.contextmanager
def _naming_the_row(table: Table, number: Callable[[], int]) -> Iterator[None]:
    try:
        yield
    except Invalid as error:
        raise Invalid(f"data.{table.name}[{number()}]: {error.message}") from error

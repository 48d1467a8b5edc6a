"""Checks a whole backup, and gets its rows ready to insert. It takes no lock and changes nothing."""

import collections
import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.utils import timezone

from apps.accounts.models import User
from apps.attachments.models import PersonalLink
from apps.backups.format.blobs import BLOBS, Blobs
from apps.backups.format.catalogue import TABLES, VERSION
from apps.backups.format.columns import ME, Author, Counter, Id, Label, LabelRef, Me, Mention, Ref
from apps.backups.format.table import Room, Row, Table, replaceable_by
from apps.backups.inserting import database_value
from apps.backups.restoring import legacy
from apps.backups.restoring.attaching import Named
from apps.backups.restoring.ids import replacements
from apps.backups.restoring.links import relinked
from apps.backups.restoring.mending import Warnings, remedy_for
from apps.backups.restoring.reading import Upload
from apps.backups.scratch import Spool
from apps.core.errors import Invalid
from apps.projects.access import joined_projects
from apps.projects.models import Member, Project, Visibility
from apps.workspaces.access import visible_workspaces
from apps.workspaces.models import Membership

Source = Callable[[str], Iterator[dict[str, Any]]]


class Plan:
    def __init__(self, actor: User, upload: Upload, stack: contextlib.ExitStack) -> None:
        self.actor = actor
        #: About values that were mended. They come after `warnings`, which matter more.
        self.mended = Warnings()
        self.rooms, source = _understand(upload, self.mended)
        self.warnings: list[str] = []
        #: For each table, what it remembers of each row, by the row's key in the file.
        self.index: dict[str, dict[Any, Any]] = {name: {} for name in TABLES}
        #: For each table and `Ref`, how many rows refer to each id.
        self.tally: dict[tuple[str, str], collections.Counter[str]] = collections.defaultdict(
            collections.Counter
        )
        #: For the rules' own use.
        self.notes: dict[Any, dict[Any, Any]] = collections.defaultdict(dict)
        self.highest_clock = 0
        self._ids: dict[str, set[str]] = collections.defaultdict(set)
        self._dropped: set[tuple[str, str]] = set()

        checked = {table: self._read(table, source(name), Spool(stack)) for name, table in TABLES.items()}
        self.blobs = Blobs(stack)
        try:
            self.blobs.read(source(BLOBS))
        except Invalid as error:
            raise Invalid(f"data.{BLOBS}: {error.message}") from error
        self._look_around()
        self.named = Named(self.new_id)
        #: Values as the database takes them, in the order of `inserted`. Labels and counters are still open.
        self.ready = {table: self._prepare(table, rows, Spool(stack)) for table, rows in checked.items()}

    def new_id(self, old: Any) -> Any:
        return self._new_ids.get(old, old)

    def drop(self, table: str, key: str) -> None:
        """Leave out a row, and the rows that refer to it."""
        self._dropped.add((table, key))

    def grouped(self, table: str, attname: str) -> dict[Any, list[Row]]:
        groups = self.notes[table, attname]
        for row in () if groups else self.index[table].values():
            groups.setdefault(row[attname], []).append(row)
        return groups

    def _read(self, table: Table, given_rows: Iterator[dict[str, Any]], checked: Spool) -> Spool:
        index, known = self.index[table.name], {key for _, key, _ in table.written}
        seen: dict[tuple[str, ...], set[Any]] = {names: set() for names in table.unique_sets - {table.key}}
        with _naming_the_row(table, lambda: checked.count):
            for given in given_rows:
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
                checked.append(row)
        return checked

    def _decoded(self, table: Table, given: dict[str, Any], number: int) -> Row:
        row = {}
        for attname, key, column in table.written:
            field = table.fields[attname]
            try:
                row[attname] = column.read(given[key], field) if key in given else _default(field)
            except Invalid as error:
                if not (remedy := remedy_for(table.name, attname, column, field)):
                    raise Invalid(f"{key}: {error.message}") from error
                row[attname] = remedy.value(given.get(key), field)
                self.mended.add(table.name, number, given, key, remedy.outcome)
        return row

    def _look_around(self) -> None:
        actor, going = self.actor, replaceable_by(self.actor, self.rooms)
        kept = PersonalLink.objects.filter(user=actor).values_list("attachment", flat=True)
        #: The file's attachments that the actor holds personally. They outlast the swap, and keep their ids.
        self.staying = self._ids["attachments"].intersection(kept)
        self._ids["attachments"] -= self.staying
        self._new_ids = replacements(self._ids, going)
        workspaces = visible_workspaces(actor)
        self.shared_workspaces = set(workspaces.exclude(pk__in=going.workspaces).values_list("pk", flat=True))
        staying = Project.objects.filter(owner=actor).exclude(pk__in=going.projects)
        self.shared_project_names = set(staying.values_list("name", flat=True))
        private = Project.objects.filter(owner=actor, visibility=Visibility.PRIVATE)
        self.private_projects = set(map(str, private.values_list("pk", flat=True)))
        colleagues = [
            *Membership.objects.filter(workspace__in=workspaces).values_list("user", flat=True),
            *Member.objects.filter(project__in=joined_projects(actor)).values_list("user", flat=True),
        ]
        self._authors = {ME: actor.pk} | {each: each for each in colleagues}

    def _prepare(self, table: Table, checked: Spool, ready: Spool) -> Spool:
        database, number = connections[DEFAULT_DB_ALIAS], 0
        fields = [(name, table.columns[name], table.fields[name]) for name in inserted(table)]
        with _naming_the_row(table, lambda: number):
            for row in checked:
                if self._finish(table, row):
                    ready.append([self._stored(row, *each, database) for each in fields])
                number += 1
        checked.file.close()
        return ready

    def _finish(self, table: Table, row: Row) -> bool:
        """Whether the row is to be inserted."""
        for attname, key, column in table.written:
            if column.links:
                row[attname] = relinked(row[attname], self._new_ids)
            elif isinstance(column, Ref | LabelRef) and row[attname] is not None:
                if row[attname] not in self.index[column.table]:
                    raise Invalid(f"{key}: {row[attname]} is not in data.{column.table}.")
                if (column.table, row[attname]) in self._dropped:
                    self.drop(table.name, table.key_of(row))
                    return False
        if table.finish:
            table.finish(row, self)
        if (table.name, table.key_of(row)) in self._dropped:
            return False
        self.named.note(table, row)
        return not (table.name == "attachments" and row["id"] in self.staying)

    def _stored(self, row: Row, attname: str, column: Any, field: models.Field, database: Any) -> Any:
        if isinstance(column, Label | Counter):
            return row.get(attname)
        value = row[attname] if attname in row else field.get_default()
        if isinstance(column, Mention):
            value = self.new_id(value)
        elif isinstance(column, Me):
            value = self.actor.pk
        elif isinstance(column, Author):
            value = self._authors.get(value)
        return database_value(field, value, database)


def inserted(table: Table) -> list[str]:
    """All but a serial number that nothing refers to."""
    return [
        attname
        for attname, column in table.columns.items()
        if isinstance(column, Label) or table.fields[attname] is not table.model._meta.auto_field
    ]


def _understand(upload: Upload, warnings: Warnings) -> tuple[frozenset[Room], Source]:
    """The rooms that the file's format carries, and a way to its rows."""
    if not isinstance(upload.version, str) or not upload.tables:
        raise Invalid("This is not a backup: it needs a `version`, and tables under `data`")
    old = upload.version == legacy.VERSION
    major, newest, _ = VERSION.split(".")
    if not old and upload.version not in (f"{major}.{minor}.0" for minor in range(int(newest) + 1)):
        raise Invalid(
            f"Unknown version {upload.version[:20]!r}. This release reads {legacy.VERSION} to {VERSION}"
        )
    required = legacy.REQUIRED if old else [*(name for name in TABLES if not TABLES[name].optional), BLOBS]
    if missing := [name for name in required if name not in upload.tables]:
        raise Invalid(f"The backup is incomplete: it has no data.{missing[0]}")
    if old:
        return frozenset([Room.PAGES]), legacy.Legacy(upload, warnings).rows
    if upload.unknown is not None:
        raise Invalid(f"data.{upload.unknown}: This release knows no such table")
    return frozenset(Room), upload.rows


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

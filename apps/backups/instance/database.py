"""Every table as lines of JSON, in the shape that the database's migrations gave it."""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from pathlib import Path
from typing import IO, Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS, connection, connections, models, transaction
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.state import ProjectState
from django.utils.duration import duration_iso_string

from apps.backups.inserting import database_value
from apps.core.bulk import batched, insert_many
from apps.core.errors import Invalid

#: The search index is built anew, in the way of the database that it lands in. Events last minutes.
#: Mail that was waiting has probably been sent since. The schedule's record is of this server, not its data.
LEFT_OUT = ("search", "core.event", "mail", "schedule")

Migrations = set[tuple[str, str]]


def applied_migrations() -> Migrations:
    return set(MigrationExecutor(connection).recorder.applied_migrations())


def migration_plan(wanted: Migrations) -> list[Migration]:
    """These migrations, in the order in which they run."""
    executor = MigrationExecutor(connection)
    every = [
        step for step, _ in executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    ]
    known = {key for step in every for key in [(step.app_label, step.name), *step.replaces]}
    if unknown := wanted - known:
        raise Invalid(f"this release lacks the migration {'.'.join(min(unknown))}. Use a newer one.")
    return [step for step in every if set(step.replaces or [(step.app_label, step.name)]) <= wanted]


def models_at(migrations: Migrations) -> list[type[models.Model]]:
    state = ProjectState()
    for step in migration_plan(migrations):
        step.mutate_state(state, preserve=False)
    found = state.apps.get_models(include_auto_created=True)
    return [model for model in found if model._meta.managed and not model._meta.proxy]


def carried(every: Iterable[type[models.Model]]) -> Iterator[type[models.Model]]:
    return (model for model in every if not {model._meta.app_label, model._meta.label_lower} & set(LEFT_OUT))


def file_name(model: type[models.Model]) -> str:
    return f"{model._meta.label_lower}.jsonl"


def dump_table(model: type[models.Model], file: IO[bytes]) -> None:
    """The first line names the columns."""
    names = [field.attname for field in _fields(model)]
    encode = json.JSONEncoder(default=_as_text, ensure_ascii=False, separators=(",", ":")).encode
    file.write(f"{encode(names)}\n".encode())
    for row in model._base_manager.order_by().values_list(*names).iterator(chunk_size=100):
        file.write(f"{encode(row)}\n".encode())


def load(folder: Path, migrations: Migrations) -> None:
    """Puts the schema as it was at `migrations`, and replaces every row."""
    if migrations != applied_migrations():
        _drop_tables()
        MigrationExecutor(connection).migrate([], plan=[(step, False) for step in migration_plan(migrations)])
    every = models_at(migrations)
    with transaction.atomic(), connection.cursor() as cursor:
        for statement in connection.ops.sql_flush(no_style(), [model._meta.db_table for model in every]):
            cursor.execute(statement)
        for model in carried(every):
            _load_table(model, folder / file_name(model))
        for statement in connection.ops.sequence_reset_sql(no_style(), list(carried(every))):
            cursor.execute(statement)


def _load_table(model: type[models.Model], path: Path) -> None:
    by_name, database = {field.attname: field for field in _fields(model)}, connections[DEFAULT_DB_ALIAS]
    with path.open("rb") as lines:
        fields = [by_name[name] for name in json.loads(next(lines))]
        for some in batched(map(json.loads, lines), 200):
            rows = [
                [
                    database_value(field, field.to_python(value), database)
                    for field, value in zip(fields, row, strict=True)
                ]
                for row in some
            ]
            insert_many(model, [str(field.column) for field in fields], rows)


def _drop_tables() -> None:
    """Only ours: a PostgreSQL database may hold others."""
    prefixes = ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))
    cascade = "" if connection.vendor == "sqlite" else " CASCADE"
    # In this order a full-text table comes before the tables behind it, and takes them along.
    names = sorted(name for name in connection.introspection.table_names() if name.startswith(prefixes))
    with connection.constraint_checks_disabled(), transaction.atomic(), connection.cursor() as cursor:
        for name in names:
            cursor.execute(f"DROP TABLE IF EXISTS {connection.ops.quote_name(name)}{cascade}")


def _fields(model: type[models.Model]) -> list[models.Field]:
    return [field for field in model._meta.local_concrete_fields if not field.generated]


def _as_text(value: Any) -> str:
    """As the field's `to_python` reads it."""
    match value:
        case date() | time():
            return value.isoformat()
        case timedelta():
            return duration_iso_string(value)
        case bytes() | memoryview():
            return base64.b64encode(value).decode()
    return str(value)

"""Which of a file's ids are held by something that a restore leaves in place."""

from collections.abc import Iterator, Mapping
from uuid import UUID, uuid4

from django.db.models import Exists, OuterRef

from apps.backups.format.catalogue import TABLES
from apps.backups.format.columns import Id
from apps.backups.format.table import Scope, Table
from apps.core.bulk import batched
from apps.core.ids import new_ulids


def replacements(wanted: Mapping[str, set[str]], going: Scope) -> dict[str, str]:
    """`wanted` has the file's ids, by their space."""
    new_ids: dict[str, str] = {}
    ulids = new_ulids()
    for table in TABLES.values():
        for attname, column in table.columns.items():
            if isinstance(column, Id):
                for held in _held(table, attname, wanted.get(column.space or table.name, set()), going):
                    if isinstance(held, UUID):
                        new = uuid4()
                        new_ids |= {str(held): str(new), held.hex: new.hex}
                    else:
                        new_ids[held] = next(ulids)
    return new_ids


def _held(table: Table, attname: str, ids: set[str], going: Scope) -> Iterator[str | UUID]:
    replaced = table.rows(going)
    staying = table.model._base_manager.exclude(Exists(replaced.filter(pk=OuterRef("pk"))))
    for some in batched(sorted(ids), 2000):
        yield from staying.filter(**{f"{attname}__in": some}).values_list(attname, flat=True)

"""Makes a list of a table. Its rows go in unseen, in batches short enough for others to write between."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.core.bulk import batched
from apps.core.ids import new_ulid, new_ulids
from apps.lists.access import access_folder
from apps.lists.importing.reading import Table
from apps.lists.live import announce_tree
from apps.lists.models import List
from apps.lists.searching import forget_list, index_list
from apps.lists.services.folders import lock_folders, surviving_folder
from apps.lists.services.lists import clean_title
from apps.lists.services.rows import insert_rows
from apps.lists.view_settings import fitted_view

BATCH = 2000


def store_table(
    *, actor: User, source: Table, title: str, folder_id: str | None = None, list_id: str | None = None
) -> List:
    if folder_id:
        access_folder(actor, folder_id)
    table = List.objects.create(
        pk=list_id or new_ulid(),
        owner=actor,
        title=clean_title(title),
        description=source.layout.preamble,
        fields=[column.as_json() for column in source.columns],
        view=fitted_view({}, {column.key: column for column in source.columns}),
        row_count=len(source.layout.row_numbers),
        staged=True,
    )
    try:
        for rows in batched(
            zip(new_ulids(), range(1, table.row_count + 1), source.rows(), strict=False), BATCH
        ):
            with transaction.atomic():
                insert_rows(table, rows)
        with transaction.atomic():
            lock_folders(actor)
            table.folder, table.staged = surviving_folder(actor, folder_id), False
            table.save(update_fields=["folder", "staged"])
            index_list(table)
            announce_tree(actor.pk)
    except Exception:
        forget_list(table)
        table.delete()
        raise
    return table


def clear_abandoned() -> None:
    for table in List.objects.filter(staged=True, created_at__lt=timezone.now() - timedelta(hours=6)):
        table.delete()

"""Makes a list of a table. Its rows go in unseen, in batches short enough for others to write between."""

from collections.abc import Collection, Iterable
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.core.bulk import batched
from apps.core.ids import new_ulid, new_ulids
from apps.core.roles import Role
from apps.lists.access import access_folder
from apps.lists.attaching import hold_named
from apps.lists.importing.reading import Table
from apps.lists.live import announce_tree
from apps.lists.models import List, ListAttachment
from apps.lists.searching import index_list
from apps.lists.services.folders import lock_folders, surviving_folder
from apps.lists.services.lists import clean_title, erase_list
from apps.lists.services.rows import insert_rows
from apps.lists.view_settings import fitted_view
from apps.things.services import give

BATCH = 2000


def store_table(
    *,
    actor: User,
    source: Table,
    title: str,
    folder_id: str | None = None,
    list_id: str | None = None,
    row_ids: Iterable[str] | None = None,
    attachments: Collection[Attachment] = (),
) -> List:
    """`attachments` are those in its cells, whose bytes have been stored."""
    if folder_id:
        access_folder(actor, folder_id)
    table = List.objects.create(
        pk=list_id or new_ulid(),
        owner=actor,
        updated_by=actor,
        title=clean_title(title),
        description=source.layout.preamble,
        fields=[column.as_json() for column in source.columns],
        view=fitted_view({}, {column.key: column for column in source.columns}),
        row_count=len(source.layout.row_numbers),
        staged=True,
    )
    try:
        for some in batched(attachments):
            with transaction.atomic():
                Attachment.objects.bulk_create(some, ignore_conflicts=True)
                ListAttachment.objects.bulk_create(
                    ListAttachment(list=table, attachment=each) for each in some
                )
        for rows in batched(
            zip(row_ids or new_ulids(), range(1, table.row_count + 1), source.rows(), strict=False), BATCH
        ):
            with transaction.atomic():
                insert_rows(table, rows)
                hold_named(actor=actor, table=table, written=[cells for _, _, cells in rows])
        with transaction.atomic():
            lock_folders(actor)
            table.folder, table.staged = surviving_folder(actor, folder_id), False
            table.save(update_fields=["folder", "staged"])
            give(table.address, Role.OWNER, user=actor)
            hold_named(actor=actor, table=table, written=table.description)
            index_list(table)
            announce_tree(actor.pk)
    except Exception:
        erase_list(table)
        raise
    return table


def clear_abandoned() -> None:
    for table in List.objects.filter(staged=True, created_at__lt=timezone.now() - timedelta(hours=6)):
        erase_list(table)

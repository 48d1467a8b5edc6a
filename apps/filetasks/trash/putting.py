"""Moves files to the trash, in an order that is safe to be killed at any point.

1. Journal each, as a row that is not yet `listed`.
2. Rename it into its box, and make that durable.
3. List those that arrived, and drop the other rows. Whoever finds such rows later can do this.
"""

import os
from collections.abc import Mapping
from itertools import islice

from django.db import transaction
from django.db.models import QuerySet

from apps.core.bulk import batched
from apps.core.errors import AppError
from apps.core.syncing import sync_directory
from apps.core.templatetags.ui import counted
from apps.filetasks import changes, errors, links
from apps.filetasks.models import FileTask, TrashedFile
from apps.filetasks.names import on_disk, shown
from apps.filetasks.places import Place, Root
from apps.filetasks.trash import bins
from apps.filetasks.trash.access import tell_sharees
from apps.filetasks.walking import Met, walk
from apps.jobs.models import ACTIVE
from apps.trash.models import Item
from apps.trash.services import put_all

MOST_COUNTED = 1000


def rows_for(task: FileTask, places: Mapping[int, Place]) -> list[TrashedFile]:
    """Unsaved, for the task's items with these numbers."""
    ways = {directory: _way_to(directory) for directory in {place.parent for place in places.values()}}
    return [
        TrashedFile(
            task=task, number=number, name=shown(place.name), stamp=bins.stamp_of(place), **ways[place.parent]
        )
        for number, place in places.items()
    ]


def _way_to(directory: Place) -> dict[str, str | int]:
    depth = bins.make_bin(directory)
    try:
        parents = [links.link_at(each).pk for each in bins.directories_to(directory)[1:]]
    except AppError as error:  # Its own error would name what is above a shared directory.
        raise errors.PathNotFound(directory.path) from error
    where = {"scope": directory.root.scope, "directory": directory.key, "parents": "/".join(parents)}
    return {**where, "bin_depth": depth}


def move_in(directory: int, name: str, box: Place) -> None:
    bin_directory = box.parent.open_directory()
    try:
        os.mkdir(box.name, 0o700, dir_fd=bin_directory)
    finally:
        os.close(bin_directory)
    descriptor = box.open_directory()
    try:
        os.rename(name, name, src_dir_fd=directory, dst_dir_fd=descriptor)
        sync_directory(descriptor)
    finally:
        os.close(descriptor)


def finish(journalled: QuerySet[TrashedFile]) -> list[Place]:
    """Gives the places that files have left."""
    left = []
    for rows in batched(journalled.filter(listed=False).select_related("task__owner").defer("task__items")):
        origins = bins.Origins(rows)
        for row in rows:
            bins.remove_if_empty(origins.box(row))  # So that a run given up for dead cannot fill it later.
        arrived = [row for row in rows if bins.stamp_of(origins.file(row))]
        TrashedFile.objects.filter(pk__in={row.pk for row in rows} - {row.pk for row in arrived}).delete()
        left += list_in_trash(arrived, origins)
    return left


def list_in_trash(rows: list[TrashedFile], origins: bins.Origins) -> list[Place]:
    olds = {row.pk: origins.of(row).directory.below(on_disk(row.name)) for row in rows}
    inside = links.gone_along({olds[row.pk]: (row, origins.file(row)) for row in rows})
    tops = {scope: top_address(origins.bases[scope]) for scope in {row.scope for row in rows}}
    items = {
        row.pk: Item(
            type="file",
            key=row.pk,
            thing=tops[row.scope],
            title=row.name,
            contents=_contents(origins.file(row)),
        )
        for row in rows
    }
    with transaction.atomic():
        waiting = TrashedFile.objects.filter(pk__in=items, listed=False)
        ours = set(waiting.select_for_update().values_list("pk", flat=True))
        waiting.update(listed=True)
        links.set_aside([link for link in inside if link.trashed_id in ours])
        for task in {row.task for row in rows}:
            own = [items[row.pk] for row in rows if row.task == task and row.pk in ours]
            put_all(task.owner if task else None, own, batch=str(task.pk) if task else "")
        tell_sharees({old.parent for old in olds.values()})
    return list(olds.values())


def top_address(base: Root) -> str:
    """Items hang from this, since any directory below it may be deleted before they are."""
    return links.link_at(base.top).address


def _contents(file: Place) -> str:
    if not file.is_directory():
        return ""
    count = sum(1 for _ in islice((found for found in walk(file) if found.how is Met.LEAF), MOST_COUNTED))
    return f"{'at least ' * (count == MOST_COUNTED)}{counted(count, 'file')}"


def interrupted() -> QuerySet[TrashedFile]:
    """Journalled by a task that will not run again."""
    return TrashedFile.objects.filter(listed=False).exclude(task__status__in=ACTIVE)


def finish_interrupted() -> None:
    changes.made_at(finish(interrupted()))

"""Takes files out of the trash: back to where they were, or off the disk."""

import contextlib
import itertools
import os
from functools import partial
from typing import NamedTuple

from django.db import transaction

from apps.accounts.models import User
from apps.core.errors import AppError, Conflict
from apps.core.roles import Role, allows
from apps.core.syncing import sync_directory
from apps.filetasks import changes, disk, errors, links
from apps.filetasks.models import FileLink, TrashedFile
from apps.filetasks.names import on_disk, with_mark
from apps.filetasks.places import Place, Storage
from apps.filetasks.trash import bins
from apps.filetasks.trash.access import tell_sharees
from apps.filetasks.walking import delete_tree, entries


class Back(NamedTuple):
    #: As the actor knows it.
    place: Place
    note: str


def restore(actor: User, rows: list[TrashedFile]) -> list[Back]:
    """In the trash's transaction, for rows that the actor may restore. All of them, or none."""
    storage, origins, places, backs = Storage(actor), bins.Origins(rows), {}, []
    with contextlib.ExitStack() as undo:
        for row in rows:
            try:
                place = find_restored(row, origins) or _take_out(storage, row, origins, undo)
            except (errors.DiskError, errors.PathNotFound, errors.TypeConflict, errors.ReadOnly) as error:
                raise Conflict(f"“{row.name}” cannot be restored: {error.message}") from error
            known = storage.find(row.scope, place.key)
            if known is None:
                raise Conflict(f"“{row.name}” is already back, in a folder that you cannot open")
            places[row] = place
            backs.append(Back(known, _note(origins.of(row), place, known)))
        with errors.about("the trash"):
            bins.sync(place.parent for place in places.values())
        finish(places, origins)
        undo.pop_all()
    return backs


def finish(places: dict[TrashedFile, Place], origins: bins.Origins) -> None:
    """These files are back on disk, at these places."""
    links.bring_back({row.pk: place for row, place in places.items()})
    TrashedFile.objects.filter(pk__in=[row.pk for row in places]).delete()
    tell_sharees({place.parent for place in places.values()})
    boxes = [origins.box(row) for row in places]
    transaction.on_commit(partial(_afterwards, boxes, list(places.values())), robust=True)


def _afterwards(boxes: list[Place], places: list[Place]) -> None:
    """Indexing a large tree is too slow for the write lock."""
    for box in boxes:
        bins.remove_if_empty(box)
    changes.made_at(places)


def find_restored(row: TrashedFile, origins: bins.Origins) -> Place | None:
    """Where a restore put it that was killed before its commit."""
    if bins.stamp_of(origins.file(row)) or len(row.stamp) < 2:
        return None
    origin = origins.of(row)
    for directory in (origin.directory, origin.standing):
        with contextlib.suppress(AppError):
            for name, _ in entries(directory):
                if bins.stamp_of(directory.below(name)) == row.stamp:
                    return directory.below(name)
    return None


def _take_out(storage: Storage, row: TrashedFile, origins: bins.Origins, undo: contextlib.ExitStack) -> Place:
    file, origin = origins.file(row), origins.of(row)
    if not (stamp := bins.stamp_of(file)):
        raise errors.DiskError("its disk is away, or another program has emptied the trash there")
    directory = _remade(origin)
    with file.parent.entered() as box, directory.entered() as target:
        if not disk.can_rename_between(box, target):
            directory = origins.holder(row)
    if not any(allows(root.role, Role.EDITOR) for root in storage.holding(row.scope, directory.parts)):
        raise errors.ReadOnly("its folder has moved to another disk")
    for number in itertools.count():
        mark = f" (restored {number})" if number > 1 else " (restored)" * number
        place = directory.below(on_disk(with_mark(row.name, mark, is_directory=stamp.startswith("d"))))
        with contextlib.suppress(errors.AlreadyExists):
            _rename(file, place)
            break
    undo.callback(_rename, place, file)
    return place


def _rename(old: Place, new: Place) -> None:
    with old.parent.entered() as source, new.parent.entered() as target:
        disk.rename_new(source, old.name, target, new.name)


def _remade(origin: bins.Origin) -> Place:
    """The directory that it was in. If a file has taken a name on the way, the nearest one that is left."""
    directory = origin.standing
    for name in origin.gone:
        with directory.entered() as parent, contextlib.suppress(FileExistsError):
            os.mkdir(on_disk(name), dir_fd=parent)
            sync_directory(parent)
        directory = directory.below(on_disk(name))
        if not directory.is_directory():
            return origin.standing
    return directory


def _note(origin: bins.Origin, place: Place, known: Place) -> str:
    where = " / ".join(known.parent.labels)
    if place.parent != origin.directory:
        return f"Its folder has gone, so it is now in “{where}”."
    return f"Its folder had gone, so it is in a new “{where}”." if origin.gone else ""


def purge(key: str) -> None:
    """It may be interrupted, and may run beside another call."""
    for row in TrashedFile.objects.filter(pk=key):
        links.forget_links(list(FileLink.objects.filter(trashed=row)))
        origins = bins.Origins([row])
        if not (base := origins.bases[row.scope]).keeper:
            base.top.facts()  # If the root is away, this raises, and is tried again later.
        if bins.stamp_of(box := origins.box(row)):
            delete_tree(box)
        TrashedFile.objects.filter(pk=key).delete()

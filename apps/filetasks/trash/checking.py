"""Compares the trash's rows with the disks, which a kill, a backup or another program can set apart."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from django.db import transaction
from django.db.models import QuerySet

from apps.core.errors import AppError
from apps.core.ids import is_ulid
from apps.filetasks import searching
from apps.filetasks.models import TrashedFile
from apps.filetasks.names import TRASH, shown
from apps.filetasks.places import Place, Root
from apps.filetasks.trash import bins, putting, restoring
from apps.filetasks.walking import entries
from apps.trash.models import Item
from apps.trash.services import drop


def _missing(root: Root) -> Iterator[tuple[TrashedFile, bins.Origins]]:
    """Where a mounted root has no bin at all, its disk may only be away."""
    purging = Item.objects.filter(type="file", purging=True).values("key")
    rows = list(TrashedFile.objects.filter(scope=root.scope, listed=True).exclude(pk__in=purging))
    origins = bins.Origins(rows)
    for row in rows:
        if not bins.stamp_of(origins.file(row)) and (root.keeper or bins.stamp_of(origins.box(row).parent)):
            yield row, origins


def _strays(root: Root) -> Iterator[Place]:
    """Files in the bin at its top that no row knows of."""
    with suppress(AppError):
        boxes = {name for name, _ in entries(root.top.below(TRASH)) if is_ulid(name)}
        for name in sorted(boxes.difference(TrashedFile.objects.values_list("pk", flat=True))):
            box = root.top.below(f"{TRASH}/{name}")
            yield from [box.below(inside) for inside, _ in entries(box, with_temporary=True)][:1]


def _without_item() -> QuerySet[TrashedFile]:
    return TrashedFile.objects.filter(listed=True).exclude(
        pk__in=Item.objects.filter(type="file").values("key")
    )


def problems() -> Iterator[str]:
    for row in putting.interrupted():
        yield f"The move of “{row}” to the trash was interrupted"
    for row in _without_item():
        yield f"“{row}” is in the trash, but not listed"
    for root in list(searching.all_roots()):
        yield from (f"“{row}” is listed in the trash, but is not there" for row, _ in _missing(root))
        yield from (f"{shown(str(file.real))} is in the trash, but not listed" for file in _strays(root))


def repair(roots: Iterable[Root] | None = None) -> None:
    _without_item().update(listed=False)
    putting.finish_interrupted()
    for root in list(searching.all_roots() if roots is None else roots):
        for row, origins in _missing(root):
            _unlist(row, origins)
        for file in _strays(root):
            row = TrashedFile.objects.create(
                pk=file.parent.name, scope=root.scope, name=shown(file.name), stamp=file.stamp()
            )
            putting.list_in_trash([row], bins.Origins([row]))


@transaction.atomic
def _unlist(row: TrashedFile, origins: bins.Origins) -> None:
    drop("file", [row.pk])
    if place := restoring.find_restored(row, origins):
        restoring.finish({row: place}, origins)
    else:
        restoring.purge(row.pk)

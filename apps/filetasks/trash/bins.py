"""Where a trashed file lies, and where it came from."""

import contextlib
import os
import stat
from collections.abc import Collection, Iterable
from typing import NamedTuple

from apps.core.bulk import batched
from apps.core.errors import AppError, Invalid
from apps.core.syncing import sync_directory
from apps.filetasks import disk
from apps.filetasks.models import FileLink, TrashedFile
from apps.filetasks.names import TRASH, on_disk
from apps.filetasks.places import Place, base_roots, look_for

NO_TRASH = "It cannot go to the trash, because {}. It is untouched, and can still be deleted for good."


def directories_to(place: Place) -> list[Place]:
    """From the top of its home or mounted root down to it. Their paths are not for a sharee to see."""
    top = base_roots([place.root.scope])[place.root.scope].top
    names = place.root.above + place.parts
    return [top.below("/".join(names[:length])) for length in range(len(names) + 1)]


def make_bin(directory: Place) -> int:
    """For what is in this directory. Gives how far below the top it is: not at all, but for a mount."""
    with directory.entered() as source:
        for depth, holder in enumerate(directories_to(directory)):
            try:
                with holder.entered() as descriptor:
                    if not disk.can_rename_between(source, descriptor):
                        continue
                    with contextlib.suppress(FileExistsError):
                        os.mkdir(TRASH, 0o700, dir_fd=descriptor)
                        sync_directory(descriptor)
                with holder.below(TRASH).entered():
                    return depth
            except AppError:
                break
    raise Invalid(NO_TRASH.format("the server cannot keep one at the top of its disk"), path=directory.path)


def check(places: Collection[Place]) -> None:
    """Raises unless each can be renamed into a bin."""
    for directory in {place.parent for place in places}:
        make_bin(directory)
    for place in places:
        facts = place.facts()
        if stat.S_ISDIR(facts.st_mode) and facts.st_dev != place.parent.facts().st_dev:
            raise Invalid(NO_TRASH.format("it is a disk of its own"), path=place.path)


class Origin(NamedTuple):
    #: The nearest directory that it was in and that is still in the same root, wherever that is now.
    standing: Place
    #: The names of those between, which have gone.
    gone: list[str]

    @property
    def directory(self) -> Place:
        return self.standing.below(on_disk("/".join(self.gone)))


class Origins:
    """Finds the places of these rows, in a fixed number of queries."""

    def __init__(self, rows: Collection[TrashedFile]) -> None:
        self.bases = base_roots({row.scope for row in rows})
        self.standing: dict[tuple[str, str], Place] = {}
        for some in batched({key for row in rows for key in _split(row.parents)}, 10_000):
            for link in FileLink.objects.filter(pk__in=some, scope__in=self.bases):
                if (seen := look_for(link, self.bases[link.scope])).is_same:
                    self.standing[link.scope, link.pk] = seen.place

    def of(self, row: TrashedFile, depth: int | None = None) -> Origin:
        """Of its own directory, or of the one at this depth on the way to it."""
        keys, names = _split(row.parents)[:depth], _split(row.directory)[:depth]
        for at in reversed(range(len(keys))):
            if place := self.standing.get((row.scope, keys[at])):
                return Origin(place, names[at + 1 :])
        return Origin(self.bases[row.scope].top, names)

    def holder(self, row: TrashedFile) -> Place:
        return self.of(row, row.bin_depth).directory

    def box(self, row: TrashedFile) -> Place:
        """The directory in the bin that holds it alone."""
        return self.holder(row).below(f"{TRASH}/{row.pk}")

    def file(self, row: TrashedFile) -> Place:
        return self.box(row).below(on_disk(row.name))


def _split(path: str) -> list[str]:
    return path.split("/") if path else []


def stamp_of(place: Place) -> str:
    """Empty if nothing is there."""
    try:
        return place.stamp()
    except AppError:
        return ""


def remove_if_empty(box: Place) -> None:
    with contextlib.suppress(AppError), box.parent.entered() as bin_directory:
        os.rmdir(box.name, dir_fd=bin_directory)


def sync(directories: Iterable[Place]) -> None:
    """Raises the system's own error, which has no path that a sharee must not see."""
    for directory in set(directories):
        descriptor = directory.open_directory()
        try:
            sync_directory(descriptor)
        finally:
            os.close(descriptor)

"""What a plan is made of, and how its steps find their directories."""

import enum
import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from apps.core.syncing import sync_directory
from apps.filetasks import disk
from apps.filetasks.places import Place


class Do(enum.StrEnum):
    #: Make an item's top directory, which must not be someone else's.
    CLAIM = "claim"
    OPEN = "open"
    #: Give a directory its mode and times. In a move, also remove its source.
    CLOSE = "close"
    FILE = "file"
    #: A link or a FIFO, which is made anew and never opened.
    SPECIAL = "special"
    RENAME = "rename"
    UNLINK = "unlink"
    RMDIR = "rmdir"
    TRASH = "trash"


class Step(NamedTuple):
    do: str
    item: int
    #: Below the item, as on disk. Empty for the item itself.
    names: str
    #: Whether it is one of `total_items`.
    counts: bool = False
    size: int = 0
    #: For a directory its mode and times, and for a rename its inode.
    facts: tuple[int, ...] = ()


class Side:
    """The sources or the targets of one batch, with their directories held open."""

    def __init__(self, locate: Callable[[int], Place]) -> None:
        self._locate = locate
        self._items: dict[int, Place] = {}
        self._by_step: dict[tuple[int, str], int] = {}
        self._open: dict[tuple[Path, tuple[str, ...]], int] = {}

    def place(self, item: int) -> Place:
        if item not in self._items:
            self._items[item] = self._locate(item)
        return self._items[item]

    def locate_again(self) -> None:
        """Raises if an item may no longer be reached."""
        for item in self._items:
            self._locate(item)

    def at(self, step: Step) -> tuple[int, str]:
        """The directory that a step's entry is in, and its name there."""
        if not step.names:
            place = self.place(step.item)
            return self._entered(place.parent), place.name if place.parts else "."
        names, _, name = step.names.rpartition("/")
        if (step.item, names) not in self._by_step:
            self._by_step[step.item, names] = self._entered(self.place(step.item).below(names))
        return self._by_step[step.item, names], name

    def _entered(self, place: Place) -> int:
        if (key := (place.root.directory, place.parts)) not in self._open:
            self._open[key] = place.open_directory()
        return self._open[key]

    def sync(self, *, whole: Callable[[int], bool]) -> None:
        """Make the open directories durable, or the `whole` file systems that they are on."""
        synced = set()
        for descriptor in self._open.values():
            if not whole(descriptor):
                sync_directory(descriptor)
            elif (device := os.fstat(descriptor).st_dev) not in synced:
                disk.sync_whole(descriptor)
                synced.add(device)

    def close(self) -> None:
        for descriptor in self._open.values():
            os.close(descriptor)

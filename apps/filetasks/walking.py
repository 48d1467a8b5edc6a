"""Walks a tree without following links, holding one directory's names at a time."""

import contextlib
import enum
import os
import stat
from collections.abc import Iterator
from typing import NamedTuple

from apps.core.errors import AppError
from apps.filetasks.errors import PathNotFound
from apps.filetasks.names import is_temporary, is_trash
from apps.filetasks.places import Place


class Met(enum.Enum):
    ENTERING = enum.auto()
    LEAF = enum.auto()
    LEAVING = enum.auto()
    UNREADABLE = enum.auto()


class Found(NamedTuple):
    how: Met
    #: Below the top, as on disk. Empty for the top itself.
    names: str
    facts: os.stat_result
    problem: str = ""


def walk(top: Place, *, with_temporary: bool = False, with_trash: bool = False) -> Iterator[Found]:
    facts = top.facts()
    waiting = [Found(Met.ENTERING if stat.S_ISDIR(facts.st_mode) else Met.LEAF, "", facts)]
    while waiting:
        yield (found := waiting.pop())
        if found.how is not Met.ENTERING:
            continue
        waiting.append(found._replace(how=Met.LEAVING))
        directories = []
        try:
            for name, facts in entries(
                top.below(found.names), with_temporary=with_temporary, with_trash=with_trash
            ):
                names = f"{found.names}/{name}" if found.names else name
                if stat.S_ISDIR(facts.st_mode):
                    directories.append(Found(Met.ENTERING, names, facts))
                else:
                    yield Found(Met.LEAF, names, facts)
        except AppError as error:
            yield found._replace(how=Met.UNREADABLE, problem=error.message)
        waiting += reversed(directories)


def entries(
    directory: Place, *, with_temporary: bool = False, with_trash: bool = False
) -> Iterator[tuple[str, os.stat_result]]:
    with directory.entered() as descriptor:
        for name in sorted(os.listdir(descriptor)):  # noqa: PTH208 - a Path cannot be a descriptor.
            if (with_temporary or not is_temporary(name)) and (with_trash or not is_trash(name)):
                try:
                    facts = os.lstat(name, dir_fd=descriptor)
                except FileNotFoundError:
                    continue
                yield name, facts


def delete_tree(top: Place) -> None:
    """Not `shutil.rmtree`, which stops at a read-only directory, and at Python's limit on recursion."""
    for found in walk(top, with_temporary=True, with_trash=True):
        place = top.below(found.names)
        if not place.parts:
            continue
        with contextlib.suppress(PathNotFound), place.parent.entered() as parent:
            if found.how is Met.ENTERING and ~found.facts.st_mode & stat.S_IRWXU:
                os.chmod(place.name, stat.S_IRWXU, dir_fd=parent)
            elif found.how is Met.LEAF:
                os.unlink(place.name, dir_fd=parent)
            elif found.how is Met.LEAVING:
                os.rmdir(place.name, dir_fd=parent)

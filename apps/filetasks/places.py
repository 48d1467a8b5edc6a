"""The one place where a person's path becomes a real one.

Links are resolved first, and the result must lie in the root. It is then opened a name at a time, following
no link, so one that appears in between is an error and not a way out.
"""

import contextlib
import os
import stat
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from django.conf import settings
from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.errors import Invalid
from apps.core.prepared import Prepared
from apps.filetasks import errors
from apps.filetasks.models import HOME, RootGrant, StorageRoot
from apps.filetasks.names import on_disk, shown

LONGEST_PATH = 4096
DIRECTORY = os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW


@dataclass(frozen=True)
class Root:
    alias: str
    directory: Path
    writable: bool
    #: What the search index and links know it by.
    scope: str


@lru_cache(maxsize=8)
def _resolved(directory: Path) -> Path:
    return directory.resolve()


def home_root(user_id: str) -> Root:
    return Root(HOME, _resolved(settings.DATA_DIR) / "homes" / user_id, True, f"fh{user_id}")


def mounted_root(root: StorageRoot, *, writable: bool) -> Root:
    return Root(root.alias, Path(root.path), writable, f"fr{root.pk}")


@dataclass(frozen=True)
class Place:
    root: Root
    #: The names on disk below the root. None is a link, but perhaps the last.
    parts: tuple[str, ...]
    #: As the person knows it.
    path: str

    @property
    def name(self) -> str:
        return self.parts[-1]

    @property
    def label(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def real(self) -> Path:
        """For comparing places, never for opening one."""
        return Path(self.root.directory, *self.parts)

    @property
    def parent(self) -> "Place":
        return Place(self.root, self.parts[:-1], self.path.rpartition("/")[0])

    def below(self, names: str) -> "Place":
        """`names` are as on disk, with slashes between them."""
        return (
            Place(self.root, (*self.parts, *names.split("/")), f"{self.path}/{shown(names)}")
            if names
            else self
        )

    def open_directory(self) -> int:
        descriptor = os.open(self.root.directory, DIRECTORY)
        for name in self.parts:
            parent = descriptor
            try:
                descriptor = os.open(name, DIRECTORY, dir_fd=parent)
            finally:
                os.close(parent)
        return descriptor

    @contextlib.contextmanager
    def entered(self) -> Iterator[int]:
        with errors.about(self.path):
            descriptor = self.open_directory()
            try:
                yield descriptor
            finally:
                os.close(descriptor)

    def facts(self) -> os.stat_result:
        if not self.parts:
            with self.entered() as root:
                return os.fstat(root)
        with self.parent.entered() as parent, errors.about(self.path):
            return os.lstat(self.name, dir_fd=parent)

    def is_directory(self) -> bool:
        return stat.S_ISDIR(self.facts().st_mode)

    def exists(self) -> bool:
        """Its parent must."""
        with self.parent.entered() as parent, errors.about(self.path):
            try:
                os.lstat(self.name, dir_fd=parent)
            except FileNotFoundError:
                return False
        return True


@Prepared
def _granted(user_id: str) -> QuerySet:
    grants = RootGrant.objects.filter(user=user_id).order_by("root__alias")
    return grants.values_list("root", "root__alias", "root__path", "read_only")


class Storage:
    """The roots that one person has now."""

    def __init__(self, actor: User) -> None:
        self.roots = {HOME: home_root(actor.pk)}
        for pk, alias, path, read_only in _granted(actor.pk):
            self.roots[alias] = mounted_root(StorageRoot(pk, alias, path), writable=not read_only)

    def locate(self, path: str, *, write: bool = False) -> Place:
        """What the path leads to, which need not exist."""
        root, names = self._split(path, write)
        return self._resolved(root, names)

    def entry(self, path: str, *, write: bool = False) -> Place:
        """The name itself, even if it is a link. A root is not an entry of anything."""
        root, names = self._split(path, write)
        if not names:
            raise Invalid("A root cannot be created, renamed, moved, duplicated or deleted", path=root.alias)
        return self._resolved(root, names[:-1]).below(on_disk(names[-1]))

    def _split(self, path: str, write: bool) -> tuple[Root, list[str]]:
        if len(path) > LONGEST_PATH or "\0" in path:
            raise Invalid(f"A path cannot have a NUL, or more than {LONGEST_PATH} characters")
        if ".." in path.replace("\\", "/").split("/"):
            raise errors.Traversal("A path cannot contain '..'", path=path)
        alias, *names = [name for name in path.split("/") if name not in ("", ".")] or [""]
        if not alias:
            raise Invalid("A path must begin with a root, such as 'home'", path=path)
        if alias not in self.roots:
            raise errors.UnknownRoot("You have no root of that name", path=path)
        if write and not self.roots[alias].writable:
            raise errors.ReadOnly("This root is read-only", path=path)
        return self.roots[alias], names

    def _resolved(self, root: Root, names: list[str]) -> Place:
        path = "/".join([root.alias, *names])
        with errors.about(path):
            if root.alias == HOME and not root.directory.is_dir():
                root.directory.mkdir(mode=0o700, parents=True, exist_ok=True)
            real = Path(os.path.realpath(root.directory.joinpath(*map(on_disk, names))))
        if not real.is_relative_to(root.directory):
            raise errors.LeavesRoot("The path has a link that leads out of its root", path=path)
        return Place(root, real.relative_to(root.directory).parts, path)

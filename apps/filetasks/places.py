"""The one place where a person's path becomes a real one.

Links are resolved first, and the result must lie in the root. It is then opened a name at a time, following
no link, so one that appears in between is an error and not a way out.
"""

import contextlib
import errno
import os
import stat
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.core.errors import AppError, Invalid
from apps.core.prepared import Prepared
from apps.core.roles import Role, allows, highest
from apps.filetasks import disk, errors
from apps.filetasks.models import HOME, FileLink, StorageRoot
from apps.filetasks.names import is_trash, on_disk, shown
from apps.things.access import held_by

LONGEST_PATH = 4096
DIRECTORY = os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW


@dataclass(frozen=True)
class Root:
    alias: str
    directory: Path
    role: str
    #: What the search index and links know it by. A shared directory has that of the root that it is in.
    scope: str
    #: What a screen calls it.
    label: str
    #: Where its grants are. A home has none.
    address: str | None = None
    #: For a shared directory: the names on disk that lead to it, which its readers must not learn.
    above: tuple[str, ...] = ()
    #: For a shared directory: tells it from another that takes its name.
    stamp: str = ""
    #: It is a directory that is shared with the reader.
    shared: bool = False
    #: Whose home that directory is in. None if it is in a mounted root.
    shared_by: User | None = None

    @property
    def writable(self) -> bool:
        return allows(self.role, Role.EDITOR)

    @property
    def keeper(self) -> str | None:
        """The account whose home it is, or is in."""
        return self.scope[2:] if self.scope.startswith("fh") else None

    @property
    def top(self) -> "Place":
        return Place(self, (), self.alias)

    def place_of(self, real: Path) -> "Place":
        return self.top.below("/".join(real.relative_to(self.directory).parts))

    def locate(self, names: list[str]) -> "Place":
        """What the names of a person's path lead to, which need not exist."""
        path = "/".join([self.alias, *names])
        with errors.about(path):
            if self.address is None and not self.directory.is_dir():
                self.directory.mkdir(mode=0o700, parents=True, exist_ok=True)
            real = Path(os.path.realpath(self.directory.joinpath(*map(on_disk, names))))
        if not real.is_relative_to(self.directory):
            raise errors.LeavesRoot("The path has a link that leads out of its root", path=path)
        if any(map(is_trash, real.parts)):
            raise errors.PathNotFound(path)
        return Place(self, real.relative_to(self.directory).parts, path)

    def open_directory(self) -> int:
        base = self.directory.parents[len(self.above) - 1] if self.above else self.directory
        descriptor = _descend(os.open(base, DIRECTORY), self.above)
        try:
            if self.stamp and disk.stamp(descriptor, ".") != self.stamp:
                raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
        except OSError:
            os.close(descriptor)
            raise
        return descriptor


def names_in(path: str) -> list[str]:
    if len(path) > LONGEST_PATH or "\0" in path:
        raise Invalid(f"A path cannot have a NUL, or more than {LONGEST_PATH} characters")
    if ".." in path.replace("\\", "/").split("/"):
        raise errors.Traversal("A path cannot contain '..'", path=path)
    if any(map(is_trash, path.split("/"))):
        raise errors.PathNotFound(path)
    return [name for name in path.split("/") if name not in ("", ".")]


def names_of(key: str) -> tuple[str, ...]:
    """The inverse of `Place.key`."""
    return tuple(filter(None, on_disk(key).split("/")))


def _descend(descriptor: int, names: tuple[str, ...]) -> int:
    """Closes the descriptor that it is given, unless it returns it."""
    for name in names:
        parent = descriptor
        try:
            descriptor = os.open(name, DIRECTORY, dir_fd=parent)
        finally:
            os.close(parent)
    return descriptor


@lru_cache(maxsize=8)
def _resolved(directory: Path) -> Path:
    return directory.resolve()


def _homes() -> Path:
    return _resolved(settings.DATA_DIR) / "homes"


def home_root(user_id: str) -> Root:
    return Root(HOME, _homes() / user_id, Role.OWNER, f"fh{user_id}", HOME)


def mounted_root(root: StorageRoot, role: str = Role.VIEWER) -> Root:
    return Root(root.alias, Path(root.path), role, f"fr{root.pk}", root.alias, root.address)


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
        return self.path.rpartition("/")[2] if "/" in self.path else self.root.label

    @property
    def labels(self) -> list[str]:
        """Its path as a screen shows it."""
        return [self.root.label, *self.path.split("/")[1:]]

    @property
    def key(self) -> str:
        """What the search index and links know it by, in its root's scope."""
        return shown("/".join(self.root.above + self.parts))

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
        return _descend(self.root.open_directory(), self.parts)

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

    def stamp(self) -> str:
        with (self.parent if self.parts else self).entered() as parent, errors.about(self.path):
            return disk.stamp(parent, self.name if self.parts else ".")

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


def base_roots(scopes: Collection[str]) -> dict[str, Root]:
    """The homes and mounted roots with these scopes. Those that have gone are left out."""
    found = [home_root(scope[2:]) for scope in scopes if scope.startswith("fh")]
    if mounted := [scope[2:] for scope in scopes if scope.startswith("fr")]:
        found += map(mounted_root, StorageRoot.objects.filter(pk__in=mounted))
    return {root.scope: root for root in found}


class Overlaps:
    """One root may lie inside another, and then a file has a place in each."""

    def __init__(self) -> None:
        self.mounted = [mounted_root(root) for root in StorageRoot.objects.all()]

    def views(self, place: Place) -> list[Place]:
        """The place in each home or mounted root that holds it."""
        real, roots = place.real, list(self.mounted)
        if real.is_relative_to(_homes()):
            roots += map(home_root, real.relative_to(_homes()).parts[:1])
        return [root.place_of(real) for root in roots if real.is_relative_to(root.directory)]


class Sighting(NamedTuple):
    """What is at a lasting address's path now."""

    place: Place
    #: Both are empty if nothing is there.
    stamp: str
    root_stamp: str
    #: It is what the address was made for.
    is_same: bool
    #: One plain file has replaced another, which is how most editors save.
    is_saved_anew: bool = False

    @property
    def keeps_address(self) -> bool:
        return self.is_same or self.is_saved_anew

    @property
    def is_replaced(self) -> bool:
        return bool(self.stamp) and not self.keeps_address


def look_for(link: FileLink, base: Root) -> Sighting:
    place = base.top.below(on_disk(link.path))
    if link.trashed_id:
        return Sighting(place, "", "", False)
    try:
        stamp, root_stamp = place.stamp(), base.top.stamp()
    except AppError:
        return Sighting(place, "", "", False)
    if root_stamp == link.root_stamp:
        is_same, both_plain = stamp == link.stamp, stamp[:1] == link.stamp[:1] == "-"
        return Sighting(place, stamp, root_stamp, is_same, both_plain and not is_same)
    # All of the root was copied, as by a restore, so only the type of the file is left to go by.
    return Sighting(place, stamp, root_stamp, stamp.startswith(link.stamp[:1]))


def root_at(link: FileLink, seen: Sighting, alias: str, role: str) -> Root:
    """A linked directory as a root of its own, which no path can leave."""
    place = seen.place
    return Root(alias, place.real, role, link.scope, place.label, link.address, place.parts, seen.stamp)


@Prepared
def _held(user_id: str) -> QuerySet:
    ours = Q(thing__of_kind="root") | Q(thing__of_kind="file")
    return held_by(user_id).filter(ours).values_list("thing", "role")


def _shared_roots(roles: dict[str, str], own_scope: str) -> Iterator[Root]:
    keys = [address.removeprefix("/file/") for address in roles if address.startswith("/file/")]
    links = list(FileLink.objects.filter(pk__in=keys, alias__isnull=False).exclude(scope=own_scope))
    bases = base_roots({link.scope for link in links})
    keepers = User.objects.in_bulk({base.keeper for base in bases.values() if base.keeper})
    for link in links:
        base = bases.get(link.scope)
        if base is None or (base.keeper and base.keeper not in keepers):
            continue
        if (seen := look_for(link, base)).is_same:
            root = root_at(link, seen, str(link.alias), roles[link.address])
            yield replace(root, shared=True, shared_by=keepers.get(base.keeper))


class Storage:
    """The roots that one person has now: their home, then mounted roots, then shared directories."""

    def __init__(self, actor: User) -> None:
        roles: dict[str, str] = {}
        for address, role in _held(actor.pk):
            roles[address] = highest([role, roles.get(address)]) or role
        home = home_root(actor.pk)
        mounted = [address.removeprefix("/root/") for address in roles if address.startswith("/root/")]
        rows = StorageRoot.objects.filter(pk__in=mounted).order_by("alias") if mounted else []
        self.roots = {HOME: home} | {row.alias: mounted_root(row, roles[row.address]) for row in rows}
        if len(mounted) < len(roles):
            shared = sorted(
                _shared_roots(roles, home.scope), key=lambda root: (root.label.lower(), root.alias)
            )
            self.roots |= {root.alias: root for root in shared}
            self.roots |= {root.alias: replace(root, role=self.role_at(root.top)) for root in shared}

    def holding(self, scope: str, parts: tuple[str, ...]) -> list[Root]:
        """The roots in which these names of a home or a mounted root lie, the outermost first."""
        roots = (root for root in self.roots.values() if root.scope == scope)
        around = (root for root in roots if parts[: len(root.above)] == root.above)
        return sorted(around, key=lambda root: len(root.above))

    def role_at(self, place: Place) -> str:
        """A shared directory inside a root may give more than the root does."""
        around = self.holding(place.root.scope, place.root.above + place.parts)
        return highest(root.role for root in around) or place.root.role

    def find(self, scope: str, key: str) -> Place | None:
        """As this person knows a place that the index or a lasting address names. None if they do not."""
        parts = names_of(key)
        for root in self.holding(scope, parts):
            return root.top.below("/".join(parts[len(root.above) :]))
        return None

    def locate(self, path: str, *, write: bool = False) -> Place:
        """What the path leads to, which need not exist."""
        root, names = self._split(path)
        place = root.locate(names)
        if write:
            self._require_editor(place, path)
        return place

    def entry(self, path: str, *, write: bool = False) -> Place:
        """The name itself, even if it is a link. A root is not an entry of anything."""
        root, names = self._split(path)
        parent = root.locate(names[:-1])
        if write:
            self._require_editor(parent, path)
        if not names:
            raise Invalid("A root cannot be created, renamed, moved, duplicated or deleted", path=root.alias)
        return parent.below(on_disk(names[-1]))

    def _require_editor(self, place: Place, path: str) -> None:
        if not (place.root.writable or allows(self.role_at(place), Role.EDITOR)):
            raise errors.ReadOnly("This root is read-only", path=path)

    def _split(self, path: str) -> tuple[Root, list[str]]:
        alias, *names = names_in(path) or [""]
        if not alias:
            raise Invalid("A path must begin with a root, such as 'home'", path=path)
        if alias not in self.roots:
            raise errors.UnknownRoot("You have no root of that name", path=path)
        return self.roots[alias], names

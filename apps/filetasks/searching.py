"""Files' names in the search index, where a root is a scope; and links that follow a file when it moves."""

import fcntl
import stat
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import PurePosixPath
from urllib.parse import quote

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet, Value
from django.db.models.functions import Concat, Left, Substr

from apps.accounts.models import User
from apps.core.errors import AppError
from apps.filetasks.models import FileLink, StorageRoot
from apps.filetasks.names import shown
from apps.filetasks.places import Place, Root, Storage, home_root, mounted_root
from apps.filetasks.walking import entries
from apps.search import index
from apps.search.models import Entry
from apps.search.sources import Ref, Source
from apps.search.terms import Item
from apps.things.kinds import AccessFacts, Thing

#: In bytes. PostgreSQL cannot index much more.
LONGEST_KEY = 2000
#: The text of a directory's entry. It holds no word.
DIRECTORY = "\n"


def _key(place: Place) -> str:
    return shown("/".join(place.parts))


def _below(rows: QuerySet, column: str, key: str) -> QuerySet:
    """Not `startswith`, which ignores case on SQLite."""
    return rows.alias(start=Left(column, len(key) + 1)).filter(start=f"{key}/") if key else rows


def _keys_below(directory: Place) -> Iterator[tuple[str, bool]]:
    """Each with whether it is a directory. No link is followed, and no hidden directory entered."""
    waiting = [directory]
    while waiting:
        with suppress(AppError):
            for name, facts in entries(place := waiting.pop()):
                if not name.startswith("."):
                    yield _key(child := place.below(name)), stat.S_ISDIR(facts.st_mode)
                    waiting += [child] if stat.S_ISDIR(facts.st_mode) else []


def refresh(place: Place) -> None:
    """Make the index agree with the disk, at this place and below it."""
    scope, key, found = place.root.scope, _key(place), set()
    if any(name.startswith(".") for name in place.parts):
        return
    with suppress(AppError):
        is_directory = place.is_directory()
        found = {(key, is_directory), *(_keys_below(place) if is_directory else ())} - {("", True)}
    stored = Entry.objects.filter(scope=scope).values_list("key", "text")
    known = {(each, text == DIRECTORY) for each, text in stored.filter(key=key)}
    if not key or (key, True) in known | found:  # This reads the whole scope, which a file can be spared.
        known |= {(each, text == DIRECTORY) for each, text in _below(stored, "key", key)}
    index.remove(scope, (each for each, _ in known - found))
    index.put(_item(scope, *each) for each in sorted(found - known) if len(each[0].encode()) <= LONGEST_KEY)


def _item(scope: str, key: str, is_directory: bool) -> Item:
    name = PurePosixPath(key)
    return Item(scope, key, name.name, DIRECTORY * is_directory, [name.stem] if name.suffix else [])


@transaction.atomic
def follow_move(old: Place, new: Place) -> None:
    """Links move along with what has moved."""
    links = FileLink.objects.filter(scope=old.root.scope)
    moved = links.filter(path=_key(old)) | links.filter(pk__in=_below(links, "path", _key(old)))
    moved.update(scope=new.root.scope, path=Concat(Value(_key(new)), Substr("path", len(_key(old)) + 1)))


def link_to(*, actor: User, path: str) -> FileLink:
    place = Storage(actor).locate(path)
    place.facts()
    where = {"scope": place.root.scope, "path": _key(place)}
    return FileLink.objects.filter(**where).first() or FileLink.objects.create(**where)


def home_roots() -> Iterator[Root]:
    return map(home_root, User.objects.values_list("pk", flat=True))


def all_roots() -> Iterator[Root]:
    yield from home_roots()
    yield from (mounted_root(root, writable=False) for root in StorageRoot.objects.all())


def index_roots(roots: Iterable[Root]) -> None:
    for root in list(roots):
        refresh(Place(root, (), root.alias))


def scan() -> None:
    """Finds what other programs have changed. It can outlast the hour, and then the next is passed over."""
    with (settings.DATA_DIR / "scanning").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)  # Unlike a lease, a kill releases it.
        except BlockingIOError:
            return
        index_roots(all_roots())


def _thing(root: Root, key: str) -> Thing:
    *above, name = path = [root.alias, *filter(None, key.split("/"))]
    url = f"/files/{quote('/'.join(above))}?show={quote(name)}" if above else f"/files/{quote(name)}"
    return Thing("/".join(path), name, url, place=above)


class FileSource(Source):
    type, letter, order = "file", "f", 4
    name = "file"

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        links = FileLink.objects.filter(pk__in=keys)
        return {
            link.pk: AccessFacts(
                [self.address(link.pk)], keeper=link.scope[2:] if link.scope[1] == "h" else None
            )
            for link in links
        }

    def scopes(self, actor: User, workspace_id: str | None = None) -> list[str]:
        return list(self._roots(actor))

    def _roots(self, actor: User) -> dict[str, Root]:
        return {root.scope: root for root in Storage(actor).roots.values()}

    def all_scopes(self) -> Iterable[str]:
        return (root.scope for root in all_roots())

    def present(self, actor: User, refs: list[Ref]) -> dict[Ref, Thing]:
        roots = self._roots(actor)
        return {(scope, key): _thing(roots[scope], key) for scope, key in refs if scope in roots}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        roots = self._roots(actor)
        links = FileLink.objects.filter(pk__in=keys, scope__in=roots)
        return {link.pk: _thing(roots[link.scope], link.path) for link in links}

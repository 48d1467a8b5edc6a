"""Files' names in the search index, where a home or a mounted root is a scope."""

import fcntl
import stat
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import PurePosixPath

from django.conf import settings

from apps.accounts.models import User
from apps.core.errors import AppError
from apps.filetasks import links
from apps.filetasks.models import StorageRoot
from apps.filetasks.places import Place, Root, home_root, mounted_root
from apps.filetasks.walking import entries
from apps.search import index
from apps.search.models import Entry
from apps.search.terms import Item

#: In bytes. PostgreSQL cannot index much more.
LONGEST_KEY = 2000
#: The text of a directory's entry. It holds no word.
DIRECTORY = "\n"


def _keys_below(directory: Place) -> Iterator[tuple[str, bool]]:
    """Each with whether it is a directory. No link is followed, and no hidden directory entered."""
    waiting = [directory]
    while waiting:
        with suppress(AppError):
            for name, facts in entries(place := waiting.pop()):
                if not name.startswith("."):
                    yield (child := place.below(name)).key, stat.S_ISDIR(facts.st_mode)
                    waiting += [child] if stat.S_ISDIR(facts.st_mode) else []


def refresh(place: Place) -> None:
    """Make the index agree with the disk, at this place and below it."""
    scope, key, found = place.root.scope, place.key, set()
    if any(name.startswith(".") for name in place.root.above + place.parts):
        return
    with suppress(AppError):
        is_directory = place.is_directory()
        found = {(key, is_directory), *(_keys_below(place) if is_directory else ())} - {("", True)}
    stored = Entry.objects.filter(scope=scope).values_list("key", "text")
    known = {(each, text == DIRECTORY) for each, text in stored.filter(key=key)}
    if not key or (key, True) in known | found:  # This reads the whole scope, which a file can be spared.
        known |= {(each, text == DIRECTORY) for each, text in links.below(stored, "key", key)}
    index.remove(scope, (each for each, _ in known - found))
    index.put(_item(scope, *each) for each in sorted(found - known) if len(each[0].encode()) <= LONGEST_KEY)


def _item(scope: str, key: str, is_directory: bool) -> Item:
    name = PurePosixPath(key)
    return Item(scope, key, name.name, DIRECTORY * is_directory, [name.stem] if name.suffix else [])


def home_roots() -> Iterator[Root]:
    return map(home_root, User.objects.values_list("pk", flat=True))


def all_roots() -> Iterator[Root]:
    yield from home_roots()
    yield from map(mounted_root, StorageRoot.objects.all())


def index_roots(roots: Iterable[Root]) -> None:
    for root in list(roots):
        links.review(root)
        refresh(root.top)


def scan() -> None:
    """Finds what other programs have changed. It can outlast the hour, and then the next is passed over."""
    with (settings.DATA_DIR / "scanning").open("a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)  # Unlike a lease, a kill releases it.
        except BlockingIOError:
            return
        index_roots(all_roots())

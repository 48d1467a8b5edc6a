"""Files and directories as things, and the mounted roots that they inherit access from."""

from collections.abc import Iterable
from urllib.parse import quote

from apps.accounts.models import User
from apps.core.errors import Invalid
from apps.filetasks import links, searching
from apps.filetasks.access import file_facts
from apps.filetasks.models import FileLink, StorageRoot
from apps.filetasks.places import Place, Storage, base_roots, look_for
from apps.search.engine import Condition, Lookup
from apps.search.sources import Ref, Source
from apps.things.kinds import AccessFacts, Kind, Thing
from apps.things.services import grants_on

ONLY_DIRECTORIES = "A single file cannot be shared with people. Share its directory, or make a public link."
_INSIDE_SHARED = """EXISTS (SELECT 1 FROM filetasks_filelink shared
    WHERE shared.id IN ({}) AND shared.scope = entry.scope AND (shared.path = ''
        OR substr(entry.key || '/', 1, length(shared.path) + 1) = shared.path || '/'))"""


def thing_at(place: Place) -> Thing:
    if not place.parts:
        return Thing(place.path, place.label, f"/files/{quote(place.path)}")
    url = f"/files/{quote(place.parent.path)}?show={quote(place.label)}"
    return Thing(place.path, place.label, url, place=[place.root.label, *place.path.split("/")[1:-1]])


def _marks(values: list[str]) -> str:
    return ", ".join(["%s"] * len(values))


def _scopes(storage: Storage) -> list[str]:
    return list({root.scope: None for root in storage.roots.values()})


def _condition(storage: Storage) -> Condition | None:
    whole = [root.scope for root in storage.roots.values() if not root.shared]
    shared = [str(root.address).removeprefix("/file/") for root in storage.roots.values() if root.shared]
    if not shared:
        return None
    return f"(entry.scope IN ({_marks(whole)}) OR {_INSIDE_SHARED.format(_marks(shared))})", [*whole, *shared]


class RootKind(Kind):
    name = "root"
    shareable = True

    def clean_key(self, text: str) -> str | None:
        return str(int(text)) if text.isascii() and text.isdecimal() and len(text) < 10 else None

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        return {str(root.pk): AccessFacts([root.address]) for root in StorageRoot.objects.filter(pk__in=keys)}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        roots = {root.address: root for root in Storage(actor).roots.values()}
        return {key: thing_at(roots[self.address(key)].top) for key in keys if self.address(key) in roots}

    def lock(self, key: str) -> None:
        list(StorageRoot.objects.select_for_update().filter(pk=key))


class FileKind(Source):
    type, letter, order = "file", "f", 4
    name = "file"
    shareable = True

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        return file_facts(keys)

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        storage, found = Storage(actor), list(FileLink.objects.filter(pk__in=keys))
        bases = base_roots({link.scope for link in found})
        return {
            link.pk: thing_at(place)
            for link in found
            if (place := storage.find(link.scope, link.path)) and look_for(link, bases[link.scope]).is_same
        }

    def lock(self, key: str) -> None:
        list(FileLink.objects.select_for_update().filter(pk=key))

    def access_changed(self, key: str) -> None:
        if (found := links.sighting_of(key)) and grants_on(self.address(key)).exists():
            link, seen = found
            if not seen.place.is_directory():
                raise Invalid(ONLY_DIRECTORIES)
            links.give_alias(link, seen)

    def scopes(self, actor: User, workspace_id: str | None = None) -> list[str]:
        return _scopes(Storage(actor))

    def condition(self, actor: User) -> Condition | None:
        return _condition(Storage(actor))

    def add_to(self, lookup: Lookup, actor: User, workspace_id: str | None = None) -> None:
        storage = Storage(actor)  # Once, or a share that ends in between would leave its scope unguarded.
        lookup.scopes += _scopes(storage)
        if condition := _condition(storage):
            lookup.conditions.append((self.letter, condition))

    def all_scopes(self) -> Iterable[str]:
        return (root.scope for root in searching.all_roots())

    def present(self, actor: User, refs: list[Ref]) -> dict[Ref, Thing]:
        storage = Storage(actor)
        return {ref: thing_at(place) for ref in refs if (place := storage.find(*ref))}

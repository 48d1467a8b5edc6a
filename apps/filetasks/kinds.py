"""Files and directories as things, and the mounted roots that they inherit access from."""

from collections.abc import Iterable
from datetime import timedelta
from urllib.parse import quote

from django.conf import settings
from django.db.models import Q

from apps.accounts.models import User
from apps.core.errors import Invalid
from apps.core.roles import Role
from apps.filetasks import links, searching
from apps.filetasks.access import file_facts
from apps.filetasks.models import FileLink, StorageRoot, TrashedFile
from apps.filetasks.modified import FileChanges
from apps.filetasks.places import Place, Storage, base_roots, look_for
from apps.filetasks.publishing import FileLinks
from apps.filetasks.trash import restoring
from apps.filetasks.trash.access import places_as_known, trashed_files_of
from apps.search.engine import Condition, Lookup
from apps.search.sources import Ref, Source
from apps.things.kinds import AccessFacts, Kind, Thing
from apps.things.services import grants_on
from apps.trash.kinds import Restored, Trashable
from apps.trash.models import Item

_INSIDE_SHARED = """EXISTS (SELECT 1 FROM filetasks_filelink shared
    WHERE shared.id IN ({}) AND shared.scope = entry.scope AND (shared.path = ''
        OR substr(entry.key || '/', 1, length(shared.path) + 1) = shared.path || '/'))"""


def thing_at(place: Place, *, is_directory: bool = False) -> Thing:
    inside_url = f"/files/{quote(place.path)}" if is_directory else ""
    if not place.parts:
        return Thing(place.path, place.label, f"/files/{quote(place.path)}", inside_url=inside_url)
    url = f"/files/{quote(place.parent.path)}?show={quote(place.label)}"
    return Thing(place.path, place.label, url, place=place.parent.labels, inside_url=inside_url)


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


def _rows(items: list[Item]) -> list[TrashedFile]:
    rows = TrashedFile.objects.in_bulk([item.key for item in items])
    return [rows[item.key] for item in items]


class RootKind(Kind):
    name = "root"
    icon = "hard-drive"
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


class FileKind(Trashable, Source, FileLinks, FileChanges):
    type, letter, order = "file", "f", 4
    name = "file"
    shareable = True
    instead_of_grants = "Share its directory, or make a public link to it"
    room = "Files"
    # Else a sharee who empties their trash would take what the directory's owner could restore.
    purged_by = Role.OWNER
    purges_slowly = True

    def takes_grants(self, key: str) -> bool:
        found = links.sighting_of(key)
        return found is not None and found[1].stamp.startswith("d")

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        return file_facts(keys)

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        storage, found = Storage(actor), list(FileLink.objects.filter(pk__in=keys))
        bases = base_roots({link.scope for link in found})
        return {
            link.pk: thing_at(place, is_directory=link.stamp.startswith("d"))
            for link in found
            if (place := storage.find(link.scope, link.path))
            and look_for(link, bases[link.scope]).keeps_address
        }

    def lock(self, key: str) -> None:
        list(FileLink.objects.select_for_update().filter(pk=key))

    def access_changed(self, key: str) -> None:
        if (found := links.sighting_of(key)) and grants_on(self.address(key)).exists():
            link, seen = found
            if not seen.place.is_directory():
                raise Invalid(f"A file takes no grants of its own. {self.instead_of_grants}.")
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

    def kept_for(self) -> timedelta:
        return timedelta(days=settings.FILE_TRASH_DAYS)

    def items_open_to(self, actor: User, needed: str) -> Q:
        return Q(key__in=trashed_files_of(actor, needed).values("pk"))

    def places(self, actor: User, items: list[Item]) -> dict[str, list[str]]:
        rows = list(TrashedFile.objects.filter(pk__in=[item.key for item in items]))
        known = places_as_known(actor, rows)
        return {item.pk: known.get(item.key, []) for item in items}

    def restore(self, actor: User, item: Item) -> Restored:
        return self.restore_all(actor, [item])[0]

    def restore_all(self, actor: User, items: list[Item]) -> list[Restored]:
        backs = restoring.restore(actor, _rows(items))
        return [Restored(back.place.label, thing_at(back.place).url, back.note) for back in backs]

    def purge(self, actor: User | None, item: Item) -> None:
        restoring.purge(item.key)

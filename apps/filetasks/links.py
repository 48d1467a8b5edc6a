"""Lasting addresses. One follows its file. What it was shared with never passes to another of that name."""

import re
import secrets
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath

from django.db import transaction
from django.db.models import Q, QuerySet
from django.db.models.functions import Left

from apps.accounts.models import User
from apps.core.bulk import batched
from apps.core.errors import AppError
from apps.core.roles import Role
from apps.filetasks.models import FileLink, TrashedFile
from apps.filetasks.names import on_disk, shown
from apps.filetasks.places import Overlaps, Place, Root, Sighting, Storage, base_roots, look_for, root_at
from apps.things import live
from apps.things.access import holdings
from apps.things.orphans import end_sharing, forget

#: For more places than this, reading all of a root's links is cheaper than asking for each.
FEW = 20
#: No two look alike.
_ALIAS_LETTERS = "23456789abcdefghjkmnpqrstuvwxyz"


def below(rows: QuerySet, column: str, key: str) -> QuerySet:
    """Not `startswith`, which ignores case on SQLite."""
    return rows.alias(start=Left(column, len(key) + 1)).filter(start=f"{key}/") if key else rows


def link_to(*, actor: User, path: str) -> FileLink:
    return link_at(Storage(actor).locate(path))


def link_at(place: Place) -> FileLink:
    """The caller has checked who is asking."""
    base = base_roots([place.root.scope])[place.root.scope]
    stamps = {"stamp": place.stamp(), "root_stamp": base.top.stamp()}
    for link in FileLink.objects.filter(scope=base.scope, path=place.key, trashed=None).order_by("pk"):
        if _review(link, base).keeps_address:
            return link
    return FileLink.objects.create(scope=base.scope, path=place.key, **stamps)


def address_at(place: Place) -> str | None:
    """If it has been given one. This changes nothing, so a screen may ask."""
    for link in FileLink.objects.filter(scope=place.root.scope, path=place.key, trashed=None).order_by("pk"):
        if look_for(link, base_roots([link.scope])[link.scope]).keeps_address:
            return link.address
    return None


def sighting_of(key: str) -> tuple[FileLink, Sighting] | None:
    """None if its file has gone, or another has taken the name."""
    for link in FileLink.objects.filter(pk=key):
        for base in base_roots([link.scope]).values():
            if (seen := look_for(link, base)).is_same:
                return link, seen
    return None


def place_alone(key: str) -> Place | None:
    """For a visitor, whom the caller has checked. A directory comes as a root, which no path can leave."""
    if (found := sighting_of(key)) is None:
        return None
    link, seen = found
    if seen.place.is_directory():
        return root_at(link, seen, seen.place.label, Role.VIEWER).top
    return Place(seen.place.root, seen.place.parts, f"/{seen.place.label}")


def give_alias(link: FileLink, seen: Sighting) -> None:
    """No mounted root's alias has a tilde, and the letters after it are too many to be drawn twice."""
    if link.alias is None:
        readable = re.sub(r"[^\w-]+", "-", seen.place.label).strip("-")[:40] or "shared"
        link.alias = f"{readable}~{''.join(secrets.choice(_ALIAS_LETTERS) for _ in range(8))}"
    link.stamp, link.root_stamp = seen.stamp, seen.root_stamp
    link.save(update_fields=["alias", "stamp", "root_stamp"])


def _review(link: FileLink, base: Root) -> Sighting:
    """One whose file is only missing stays, since its disk may be away."""
    seen = look_for(link, base)
    unmoved = FileLink.objects.filter(pk=link.pk, path=link.path, stamp=link.stamp, trashed=None)
    if seen.is_replaced:
        forget_links(list(unmoved))
    elif seen.keeps_address and (seen.stamp, seen.root_stamp) != (link.stamp, link.root_stamp):
        with transaction.atomic():
            if unmoved.update(stamp=seen.stamp, root_stamp=seen.root_stamp) and seen.is_saved_anew:
                end_sharing([link.address])
        link.stamp, link.root_stamp = seen.stamp, seen.root_stamp
    return seen


def review(base: Root) -> None:
    """Notices what other programs have replaced."""
    for link in FileLink.objects.filter(scope=base.scope):
        _review(link, base)


def _tell_holders(links: Collection[FileLink]) -> None:
    if shared := [link.address for link in links if link.alias]:
        live.announce_to(each.user_id for each in holdings(shared))


def forget_links(links: Collection[FileLink]) -> None:
    for some in batched(links):
        with transaction.atomic():
            FileLink.objects.filter(pk__in=[link.pk for link in some]).delete()
            _tell_holders(some)
            forget(link.address for link in some)


def forget_scope(scope: str) -> None:
    trashed = TrashedFile.objects.filter(scope=scope)
    forget_links(list(FileLink.objects.filter(Q(scope=scope) | Q(trashed__in=trashed))))
    trashed.delete()


def _links_near(places: Collection[Place]) -> Iterator[tuple[FileLink, Root]]:
    """Those at and below the places, in every root that holds them. For many places, others too."""
    # A root's own address stays whatever is done to its directory through another root.
    overlaps, movable = Overlaps(), FileLink.objects.filter(trashed=None).exclude(path="")
    if len(places) > FEW:
        bases = base_roots({place.root.scope for place in places})
        bases |= {root.scope: root for root in overlaps.mounted}
        yield from ((link, bases[link.scope]) for link in movable.filter(scope__in=bases))
        return
    for view in (view for place in places for view in overlaps.views(place)):
        links = movable.filter(scope=view.root.scope)
        for link in links.filter(path=view.key).union(below(links, "path", view.key)):
            yield link, view.root


def _links_within(places: Collection[Place]) -> Iterator[tuple[FileLink, Root, Path, str]]:
    """Each with its root, the place that it is at or below, and its names below that place."""
    tops = {place.real for place in places}
    for link, base in _links_near(places) if places else ():
        real = base.directory / on_disk(link.path)
        for top in tops.intersection([real, *real.parents]):
            yield link, base, top, "/".join(real.relative_to(top).parts)


def forget_earlier(places: Collection[Place]) -> None:
    """These names are free or newly taken, so whatever had them before has gone."""
    forget_links([link for link, *_ in _links_within(places)])


class Following:
    """Made before places are moved or deleted, and told afterwards what became of them."""

    def __init__(self, storage: Storage, places: Collection[Place]) -> None:
        self.storage = storage
        #: By the place that they are at or below, each with its root and its names below that place.
        self.links: dict[Path, list[tuple[FileLink, Root, str]]] = defaultdict(list)
        for link, base, top, names in _links_within(places):
            if not _review(link, base).is_replaced:
                self.links[top].append((link, base, names))

    def settle(self, old: Place, new: Place | None, done: Collection[str] = ("",)) -> None:
        """`done` are the names below `old` that have left, each with all that was in it."""
        gone = []
        for link, base, names in self.links.get(old.real, ()):
            ways = {names, "", *map(str, PurePosixPath(names).parents)}
            has_left = any(way in done for way in ways)
            if has_left and not (new and _move(link, base, new.below(names), by_owner=self._owns(old, new))):
                gone.append(link)
        forget_links(gone)

    def _owns(self, old: Place, new: Place) -> bool:
        return self.storage.role_at(old.parent) == self.storage.role_at(new.parent) == Role.OWNER


def _move(link: FileLink, base: Root, place: Place, *, by_owner: bool) -> bool:
    """In another home or root it keeps its address. It stays shared only if an owner of both moved it."""
    stays = place.real.is_relative_to(base.directory)
    if not stays:
        base = base_roots([place.root.scope])[place.root.scope]
    link.scope, link.path, link.root_stamp, link.trashed = base.scope, base.place_of(place.real).key, "", None
    if not (seen := look_for(link, base)).is_same:
        return False
    with transaction.atomic():
        FileLink.objects.filter(pk=link.pk).update(
            scope=link.scope, path=link.path, stamp=seen.stamp, root_stamp=seen.root_stamp, trashed=None
        )
        _tell_holders([link])
        if not (stays or by_owner):
            end_sharing([link.address])
    return True


def gone_along(moved: Mapping[Place, tuple[TrashedFile, Place]]) -> list[FileLink]:
    """The links of what has left these places for those in the trash, changed to say so but unsaved."""
    by_real, found = {old.real: new for old, new in moved.items()}, []
    for link, base, top, names in _links_within(moved):
        row, file = by_real[top]
        with suppress(AppError):
            if file.below(names).stamp() == link.stamp and not look_for(link, base).is_same:
                link.trashed, link.path = row, shown(names)
                found.append(link)
    return found


def set_aside(links: list[FileLink]) -> None:
    FileLink.objects.bulk_update(links, ["trashed", "path"], batch_size=200)
    _tell_holders(links)


def bring_back(places: Mapping[str, Place]) -> None:
    """The trashed files with these ids are now at these places."""
    forget_earlier(list(places.values()))
    links = [link for some in batched(places) for link in FileLink.objects.filter(trashed__in=some)]
    bases, gone = base_roots({link.scope for link in links}), []
    for link in links:
        place = places[str(link.trashed_id)].below(on_disk(link.path))
        if not _move(link, bases[link.scope], place, by_owner=False):
            gone.append(link)
    forget_links(gone)

"""Whoever has a role in the directory that a file was in has it on the file in the trash."""

from collections.abc import Collection

from django.db.models import Q, QuerySet

from apps.accounts.models import User
from apps.core.roles import Role, allows
from apps.filetasks.access import shared_around
from apps.filetasks.models import TrashedFile
from apps.filetasks.places import Place, Root, Storage
from apps.filetasks.trash.bins import Origins
from apps.things import live
from apps.things.access import holdings


def _role_in_trash(root: Root) -> str:
    """A mounted root need have no owner, so its editors may empty its trash."""
    return Role.OWNER if root.writable and not root.shared else root.role


def trashed_files_of(actor: User, needed: str) -> QuerySet[TrashedFile]:
    storage = Storage(actor)
    roots = [root for root in storage.roots.values() if allows(_role_in_trash(root), needed)]
    whole = {root.scope for root in roots if not root.above}
    partly = TrashedFile.objects.filter(scope__in={root.scope for root in roots} - whole)
    ways = [TrashedFile(**each) for each in partly.values("scope", "parents").distinct()]
    origins, allowed = Origins(ways), Q(scope__in=whole)
    inside = [
        way
        for way in ways
        if any(root in roots for root in storage.holding(way.scope, origins.of(way).standing.parts))
    ]
    for scope in {way.scope for way in inside}:
        allowed |= Q(scope=scope, parents__in=[way.parents for way in inside if way.scope == scope])
    return TrashedFile.objects.filter(allowed)


def places_as_known(actor: User, rows: Collection[TrashedFile]) -> dict[str, list[str]]:
    storage, origins, places = Storage(actor), Origins(rows), {}
    for row in rows:
        if place := storage.find(row.scope, origins.of(row).directory.key):
            places[row.pk] = place.labels
    return places


def tell_sharees(directories: Collection[Place]) -> None:
    """Their trash has changed. The trash itself tells only those who have the whole root."""
    around = shared_around({(place.root.scope, place.key) for place in directories})
    if shared := {link.address for links in around.values() for link in links}:
        live.announce_to(each.user_id for each in holdings(shared))

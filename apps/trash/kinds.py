"""What the trash asks of a kind. Only `restore` and `purge` must be written."""

from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

from django.db.models import Q

from apps.accounts.models import User
from apps.core.roles import Role, allows
from apps.things.access import facts_of, held_by, roles_of
from apps.things.addresses import resolve
from apps.things.kinds import AccessFacts, Kind, Thing, kinds_with, split
from apps.trash.models import Item


class Restored(NamedTuple):
    #: As it is called now.
    title: str
    #: Of a screen that shows it.
    url: str
    #: A sentence, if it is not where it was.
    note: str = ""


class Trashable(Kind):
    #: The heading that the screen's filter has it under.
    room = "Other"
    #: Its address leads to a screen even while it is in the trash.
    opens_in_trash = False
    #: What else a purge takes, for the question before it: "its history and comments".
    takes = ""
    #: The roles needed at an item's `thing`.
    seen_by: str = Role.VIEWER
    restored_by: str = Role.EDITOR
    purged_by: str = Role.EDITOR
    #: If so, an item leaves the trash at once, and the worker calls `purge` later: with no actor, outside any
    #: transaction, and again if it raised or was interrupted, so that two calls may even overlap.
    purges_slowly = False

    def restore(self, actor: User, item: Item) -> Restored:
        """Bring it back, under a free name (see `names.free_name`), or raise an error that says why not.

        Like `purge`, it runs in a transaction, after `hold` and the check of the actor. The item then goes.
        """
        raise NotImplementedError

    def purge(self, actor: User | None, item: Item) -> None:
        """Delete it for good, and `forget` its addresses. There is no actor when it has expired."""
        raise NotImplementedError

    def restore_all(self, actor: User, items: list[Item]) -> list[Restored]:
        """For a kind that can do better than one by one. The items have the same `thing`."""
        return [self.restore(actor, item) for item in items]

    def purge_all(self, actor: User | None, items: list[Item]) -> None:
        """Likewise, with at most 500. One of them may have taken a later one along."""
        for item in items:
            self.purge(actor, item)

    def kept_for(self) -> timedelta | None:
        """None: until someone deletes it."""
        return None

    def hold(self, item: Item) -> None:
        """Take the lock that the room's own writes take first."""
        kind, key = split(item.thing)
        if kind.shareable:
            kind.lock(key)

    def items_open_to(self, actor: User, needed: str) -> Q:
        """Filters this kind's items. Nothing else decides who may do what with one.

        This is right for any kind, but weighs every address in its trash, so a kind with many gives a
        condition of its own, such as `granted_at_thing`. Being public does not open a thing's trash.
        """
        addresses = set(Item.objects.filter(type=self.name).values_list("thing", flat=True).distinct())
        public = {address for address, facts in facts_of(addresses).items() if facts.public}
        roles = roles_of([(actor.pk, address) for address in addresses])
        return Q(
            thing__in=[
                address
                for (_, address), role in roles.items()
                if allows(role, needed) and not (role == Role.VIEWER and address in public)
            ]
        )

    def places(self, actor: User, items: list[Item]) -> dict[str, list[str]]:
        """Where each was, by item id, in a fixed number of queries: only names that the actor may know."""
        homes = resolve(actor, [item.thing for item in items])
        above = {address: [*home.place, home.title] for address, home in homes.items()}
        return {item.pk: [*above.get(item.thing, []), *item.path] for item in items}

    def expected_items(self) -> Iterable[Item] | None:
        """An unsaved item for all that the kind has in the trash, if it can tell. `verify` compares them.

        They are also what a backup's restore lists. Without them it lists only what is its own `thing`.
        """
        return None


class Part(Trashable):
    """Can be in the trash, but has no address of its own: a project's folder, say."""

    def clean_key(self, text: str) -> None:
        return None

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        return {}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        return {}


def trashables() -> dict[str, Trashable]:
    return {kind.name: kind for kind in kinds_with(Trashable)}


def granted_at_thing(actor: User, needed: str) -> Q:
    """For items whose `thing` inherits nothing, so that its own grants are all that count."""
    return Q(thing__in=held_by(actor, needed).values("thing"))

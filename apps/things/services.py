"""Writes to grants and restrictions, for services that have locked the thing and checked their actor."""

import contextlib
from collections.abc import Iterator
from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from apps.core.errors import Conflict
from apps.core.roles import Role
from apps.things import live
from apps.things.access import facts_of, people_of
from apps.things.kinds import split
from apps.things.models import Grant, Restriction


def grants_on(address: str) -> QuerySet[Grant]:
    return Grant.objects.filter(thing=address).order_by("created_at", "pk")


def is_restricted(address: str) -> bool:
    return Restriction.objects.filter(thing=address).exists()


@contextlib.contextmanager
def changing_access(address: str) -> Iterator[None]:
    """Every change of a thing's grants or restriction is made in one of these. Check the actor inside it.

    It refuses, and undoes, a change that leaves the thing without an owner.
    """
    kind, key = split(address)
    with transaction.atomic():
        kind.lock(key)
        before, had_owner = people_of(address), _has_own_owner(address)
        was_restricted, was_kept = is_restricted(address), _keeper_has_grant(address)
        yield
        kind.access_changed(key)
        if was_kept and not _keeper_has_grant(address):
            raise Conflict(f"The person who made this {kind.noun} stays its owner")
        if is_restricted(address) and (had_owner or not was_restricted) and not _has_own_owner(address):
            raise Conflict(f"This {kind.noun} needs an owner. Make another person one first.")
        live.announce_to({*before, *people_of(address)})


def _has_own_owner(address: str) -> bool:
    """A group is not enough, because it can be emptied or deleted by people who cannot see the thing."""
    return grants_on(address).filter(role=Role.OWNER, user__is_active=True).exists()


def _keeper_has_grant(address: str) -> bool:
    keepers = [facts.keeper for facts in facts_of([address]).values()]
    return grants_on(address).filter(user__in=keepers, role=Role.OWNER).exists()


def give(address: str, role: str, **grantee: Any) -> Grant:
    """To one `user`, `group` or `workspace`. Giving again changes the role."""
    return Grant.objects.update_or_create(thing=address, **grantee, defaults={"role": role})[0]


def set_restricted(address: str, *, restricted: bool) -> None:
    if restricted:
        Restriction.objects.get_or_create(thing=address)
    else:
        Restriction.objects.filter(thing=address).delete()

"""What a restore does for every kind of thing whose table has an `address`."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.db import models
from django.db.models import Exists, OuterRef, Q

from apps.backups.format.columns import Address
from apps.backups.format.table import Row, Scope, Table
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.restorer import Restorer
from apps.core.errors import Invalid
from apps.core.roles import Role
from apps.things import live
from apps.things.access import facts_of, held_by, holdings, subject_of
from apps.things.kinds import kinds, split
from apps.things.models import Grant, Restriction
from apps.things.orphans import forget
from apps.workspaces.backup import anchors

LEFT_OUT = {"things.Grant": "A file cannot give access to anyone but the restorer"}
#: Each gives the addresses of things that are restricted by something that the backup does not hold.
implied_restrictions: list[Callable[[Scope], Iterable[str]]] = []


class ThingRestorer(Restorer):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.tables = [table for table in self.scope.tables.values() if table.address]
        #: These have the new ids.
        self.restricted: list[str] = []
        joined = set(held_by(self.actor).values_list("thing", flat=True))
        plan.colleagues.update(holding.user_id for holding in holdings(joined))

    def _coming(self) -> Iterator[str]:
        return (address for table in self.tables for address in self.plan.arriving(table))

    def before_swap(self) -> None:
        here = (address for table in self.tables for address in table.addresses(self.scope).iterator())
        self.not_returning = [address for address in here if not self.plan.arrives(address)]

    def midway(self) -> None:
        """No sooner, as grants say which rows go. No later, as the file's rows have these addresses."""
        forget(self.not_returning)
        forget(self._coming())  # What outlived a thing must not open the one that comes back.

    def after_swap(self) -> None:
        shareable = tuple(kind.address("") for kind in kinds.values() if kind.shareable)
        came = [address for address in self._coming() if address.startswith(shareable)]
        known = facts_of(came).items()
        owners = {at: facts.keeper for at, facts in known if facts.keeper and at in facts.sources}
        owners |= dict.fromkeys(self.restricted, self.actor.pk)
        Grant.objects.bulk_create(
            Grant(thing=address, user_id=user_id, role=Role.OWNER) for address, user_id in owners.items()
        )
        for kind, key in map(split, self.restricted):
            kind.access_changed(key)

    def settle(self) -> None:
        live.announce_to([self.actor.pk])


def kept_by(scope: Scope, kind: str, model: type[models.Model]) -> Q:
    """For the `within` of a kind that has an `owner`. A restore leaves alone what is shared with anyone."""
    owned = Q(owner=scope.user)
    shared = subject_of(Grant.objects.exclude(user=scope.user), kind, model)
    return owned & ~shared if scope.replacing else owned


def _with_implied(scope: Scope, rows: Iterator[dict[str, Any]]) -> list[dict[str, Any]]:
    addresses = {row["thing"] for row in rows}.union(*(each(scope) for each in implied_restrictions))
    return [{"thing": address} for address in sorted(addresses)]


def restriction(row: Row, plan: Plan) -> None:
    kind, key = split(row["thing"])
    if not kind.restrictable:
        raise Invalid(f"A {kind.noun} cannot be restricted.")
    plan.restorer(ThingRestorer).restricted.append(kind.address(plan.new_id(key)))


anchors.append(lambda scope: Q(Exists(Grant.objects.filter(workspace=OuterRef("pk")))))
RESTORER = ThingRestorer
# fmt: off
TABLES = [
    Table(
        "restrictions", Restriction, {"thing": Address()},
        rewrite=_with_implied, order=("thing",), key=("thing",), finish=restriction,
    ),
]
# fmt: on

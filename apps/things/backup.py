"""What a restore does for every kind of thing whose table has an `address`."""

from django.db import models
from django.db.models import Q

from apps.backups.format.table import Scope
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.restorer import Restorer
from apps.core.roles import Role
from apps.things import live
from apps.things.access import facts_of, held_by, holdings
from apps.things.addresses import key_of
from apps.things.kinds import kinds
from apps.things.models import Grant
from apps.things.orphans import forget

LEFT_OUT = {"things": "A file cannot give access to anyone but the restorer"}


class ThingRestorer(Restorer):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.tables = [table for table in self.scope.tables.values() if table.address]
        joined = set(held_by(self.actor).values_list("thing", flat=True))
        plan.colleagues.update(holding.user_id for holding in holdings(joined))

    def before_swap(self) -> None:
        self.going = {address for table in self.tables for address in table.addresses(self.scope)}

    def midway(self) -> None:
        """No sooner, as grants say which rows go. No later, as the file's rows have these addresses."""
        forget(self.going)

    def after_swap(self) -> None:
        shareable = {kind.address("") for kind in kinds.values() if kind.shareable}
        came = [
            each for table in self.tables if table.address in shareable for each in self.plan.arriving(table)
        ]
        Grant.objects.bulk_create(
            Grant(thing=address, user_id=facts.keeper, role=Role.OWNER)
            for address, facts in facts_of(came).items()
            if facts.keeper
        )

    def settle(self) -> None:
        live.announce_to([self.actor.pk])


def kept_by(scope: Scope, kind: str, model: type[models.Model]) -> Q:
    """For the `within` of a kind that has an `owner`. A restore leaves alone what is shared with anyone."""
    owned = Q(owner=scope.user)
    others = Grant.objects.filter(thing__startswith=f"/{kind}/").exclude(user=scope.user)
    shared = Q(pk__in=others.values(key=key_of("thing", kind, model._meta.pk)))
    return owned & ~shared if scope.replacing else owned


RESTORER = ThingRestorer

"""Who takes over a thing that is stored as one account's, when that account is deleted."""

from typing import NamedTuple

from apps.accounts.deletion import Plan
from apps.accounts.models import User
from apps.things.access import people_of
from apps.things.services import grants_on
from apps.workspaces.succession import successor


class Holder(NamedTuple):
    user: User
    role: str


def holders(address: str) -> list[Holder]:
    """All who have a role: those named in a grant, oldest first, then those of groups and workspaces."""
    roles = people_of(address)
    named = {user_id: at for at, user_id in enumerate(grants_on(address).values_list("user", flat=True))}
    users = User.objects.filter(pk__in=roles).order_by("date_joined", "pk")
    ranked = sorted(users, key=lambda user: (user.pk not in named, named.get(user.pk, 0)))
    return [Holder(user, roles[user.pk]) for user in ranked]


def heirs_of(plan: Plan, address: str) -> tuple[User | None, list[User]]:
    """The heir, unless the operator must choose, and the candidates. Delete only a thing that has none."""
    staying = [holder for holder in holders(address) if holder.user not in plan.accounts]
    return successor(staying), [holder.user for holder in staying]

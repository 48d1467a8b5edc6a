"""The sidebar's sections, which say who can see a thing. Each room puts its own rows in them."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpRequest

from apps.accounts.access import actor_of
from apps.core.prepared import Prepared
from apps.core.roles import Role, highest
from apps.things.access import held_by
from apps.things.kinds import kinds
from apps.things.models import Grant


class Section(StrEnum):
    WORKSPACE = "workspace"
    SHARED = "shared"
    PRIVATE = "private"


@dataclass
class Standing:
    """How a person holds one thing."""

    role: str = Role.VIEWER
    #: Anyone else has a grant on it.
    has_company: bool = False
    through_this_workspace: bool = False
    #: By name, or in a group.
    personally: bool = False

    def section(self, *, is_own: bool) -> Section | None:
        """None for what belongs in another workspace's sidebar."""
        if self.through_this_workspace:
            return Section.WORKSPACE
        if is_own:
            return Section.PRIVATE
        return Section.SHARED if self.personally else None


def has_company(user_id: str, address: object) -> Exists:
    """For an expression that gives an address in the outer query."""
    return Exists(Grant.objects.filter(thing=address).exclude(user=user_id))


@Prepared
def _held(user_id: str) -> QuerySet:
    in_trees = (~Q(thing__of_kind=kind.name) for kind in kinds.values() if kind.restrictable)
    grants = held_by(user_id).filter(*in_trees)
    return grants.values_list("thing", "role", "workspace", has_company(user_id, OuterRef("thing")))


def standings(request: HttpRequest, workspace_id: str) -> dict[str, Standing]:
    """By address, for the kinds that are in no tree. Several rooms ask, so the request keeps it."""
    if "standings" not in vars(request):
        found: dict[str, Standing] = defaultdict(Standing)
        for address, role, through, company in _held(actor_of(request).pk):
            each = found[address]
            each.role, each.has_company = highest([each.role, role]) or role, company
            each.through_this_workspace |= through == workspace_id
            each.personally |= through is None
        vars(request)["standings"] = dict(found)
    return vars(request)["standings"]

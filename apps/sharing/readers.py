"""Whether the readers of one thing can open another, such as one that it mentions."""

from dataclasses import dataclass

from apps.accounts.models import User
from apps.core.roles import Role
from apps.sharing import services
from apps.sharing.access import shared_at, takes_grants
from apps.sharing.roster import Person, Place, Roster
from apps.things.access import access_thing, facts_of, people_of, role_of
from apps.workspaces.models import Workspace


@dataclass
class Gap:
    #: What would have to be shared.
    place: Place
    people: list[Person]
    can_share: bool

    @property
    def grantees(self) -> list[services.Grantee]:
        """The fewest that cover these people: the workspaces and groups through which they read, if any."""
        chosen: list[services.Grantee] = []
        for person in sorted(self.people, key=lambda each: not _in_whole_workspace(each)):
            teams = [reason.through for reason in person.reasons if reason.through]
            if not any(team in chosen for team in teams):
                teams.sort(key=lambda team: not isinstance(team, Workspace))
                chosen.append(teams[0] if teams else person.user)
        return chosen


def _in_whole_workspace(person: Person) -> bool:
    return any(isinstance(reason.through, Workspace) for reason in person.reasons)


def find_gap(actor: User, address: str, readers_of: str) -> Gap:
    """Among the readers whom the actor may know of."""
    access_thing(actor, address)
    shared = shared_at(address) or address
    readers, admitted = Roster(actor, readers_of).people, people_of(address)
    if facts_of([address])[address].public:
        readers = []
    left_out = [person for person in readers if person.user.pk not in admitted and person.user.is_active]
    can_share = takes_grants(shared) and role_of(actor, shared) == Role.OWNER
    return Gap(Place(shared, access_thing(actor, shared)), left_out, can_share)


def close_gap(*, actor: User, address: str, readers_of: str) -> None:
    """They become viewers. These are accounts and not mere addresses, so none needs an invitation."""
    shared = find_gap(actor, address, readers_of).place.address
    with services.changing_as_owner(actor, shared) as change:
        for grantee in find_gap(actor, address, readers_of).grantees:
            change.grant(grantee, Role.VIEWER)

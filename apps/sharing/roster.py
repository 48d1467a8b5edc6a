"""Who has access to a thing and why, as far as one person may know it."""

from collections import defaultdict
from dataclasses import dataclass

from django.db import transaction

from apps.accounts.models import User
from apps.core.roles import Role
from apps.sharing import services
from apps.sharing.access import colleagues, known_groups, takes_grants
from apps.things.access import WORKSPACE, Holding, access_thing, facts_of, holdings, people_given, require
from apps.things.addresses import resolve
from apps.things.kinds import Thing, split
from apps.things.models import GRANTEES, Grant
from apps.things.services import grants_on
from apps.workspaces.access import visible_workspaces
from apps.workspaces.models import Group, Membership, Workspace

VIA = ("creator", "user", "group", "workspace", "membership")


@dataclass
class Place:
    """A thing that the reader can open."""

    address: str
    thing: Thing

    @property
    def type(self) -> str:
        return split(self.address)[0].noun


@dataclass
class Reason:
    role: str
    #: One of VIA.
    via: str
    #: The group or the workspace.
    through: Group | Workspace | None = None
    #: Given on something that the thing is in.
    inherited: bool = False
    #: That something, if the reader can open it.
    source: Place | None = None


@dataclass
class Person:
    user: User
    role: str
    guest: bool
    reasons: list[Reason]


class Roster:
    """A guest who is no owner learns of nobody else. Nobody learns who is in another's workspace."""

    def __init__(self, reader: User, address: str) -> None:
        self.reader, self.address = reader, address
        self.place = Place(address, access_thing(reader, address))
        self.role = require(reader, address, Role.VIEWER)
        self.facts = facts_of([address])[address]
        self.roles = people_given(self.facts)
        self.teams: dict[str | None, Group | Workspace] = {}
        self.teams |= {workspace.pk: workspace for workspace in visible_workspaces(reader)}
        self.teams |= {group.pk: group for group in known_groups(reader)}
        self.places = {at: Place(at, thing) for at, thing in resolve(reader, self.facts.sources).items()}
        self.workspace_id = self.place.thing.extra.get("workspace_id")
        #: It is in no workspace and nobody keeps it, as with what an operator has mounted.
        self.is_nobodys = not (self.workspace_id or self.facts.keeper)
        self.insiders = self._insiders()
        self.is_guest = reader.pk not in self.insiders
        self.holdings = [holding for holding in holdings(self.facts.sources) if self._knows_of(holding)]
        self.people = self._people()

    def _insiders(self) -> set[str]:
        """Those who are no guests: the members of the thing's workspace, or else its keeper's colleagues."""
        if self.workspace_id:
            return set(Membership.objects.filter(workspace=self.workspace_id).values_list("user", flat=True))
        known = {self.reader.pk, *colleagues(self.reader).values_list("pk", flat=True)}
        keeps = self.facts.keeper in known if self.facts.keeper else self.role == Role.OWNER
        return known if keeps and self.reader.pk in self.roles else set()

    def _knows_of(self, holding: Holding) -> bool:
        if holding.user_id == self.reader.pk:
            return True
        if self.is_guest and not (self.role == Role.OWNER and holding.source == self.address):
            return False
        if self.is_nobodys and holding.source not in self.places and holding.user_id not in self.insiders:
            return False
        return (team_id := _team_id(holding)) is None or team_id in self.teams

    def _reason(self, holding: Holding) -> Reason:
        through = self.teams.get(_team_id(holding))
        if holding.grant is None:
            return Reason(holding.role, "membership", through)
        inherited = holding.source != self.address
        source = self.places.get(holding.source) if inherited else None
        return Reason(holding.role, holding.grant.grantee_type, through, inherited, source)

    def _people(self) -> list[Person]:
        reasons: dict[str, list[Reason]] = defaultdict(list)
        for holding in self.holdings:
            reasons[holding.user_id].append(self._reason(holding))
        keeper, creator = self.facts.keeper, self.facts.creator
        if keeper and not self.is_guest:
            reasons[keeper].insert(0, Reason(Role.OWNER, "creator"))
        elif creator and creator in reasons and self.roles.get(creator) == Role.OWNER:
            reasons[creator].insert(0, Reason(Role.OWNER, "creator"))
        users = User.objects.filter(pk__in=reasons.keys() & self.roles.keys())
        # A guest who owns it knows that they are one, and nothing of who else is.
        outside = reasons.keys() - self.insiders
        if self.is_guest:
            outside = set() if self.is_nobodys else {self.reader.pk}
        found = [Person(user, self.roles[user.pk], user.pk in outside, reasons[user.pk]) for user in users]
        return sorted(found, key=lambda each: (Role.values.index(each.role), each.user.display_name.lower()))

    @property
    def grants(self) -> list[Grant]:
        """Those made on the thing itself."""
        grants = grants_on(self.address).select_related(*GRANTEES)
        if self.is_guest and self.role != Role.OWNER:
            own = {holding.grant.pk for holding in self.holdings if holding.grant}
            return list(grants.filter(pk__in=own))
        return list(grants)

    @property
    def follows(self) -> Place | None:
        """For a thing that takes no grants of its own."""
        if takes_grants(self.address):
            return None
        above = [at for at in self.facts.sources if at != self.address and at in self.places]
        return self.places[above[0]] if above else None


def _team_id(holding: Holding) -> str | None:
    if holding.grant is None:
        return holding.source.removeprefix(WORKSPACE)
    return holding.grant.group_id or holding.grant.workspace_id


@dataclass
class Crowd:
    count: int
    #: Those of them whom the reader may know of.
    people: list[Person]


def _only_in(one: Roster, other: Roster) -> Crowd:
    ids = one.roles.keys() - other.roles.keys()
    return Crowd(len(ids), [person for person in one.people if person.user.pk in ids])


def switch_inheritance(
    *, actor: User, address: str, inherits: bool, preview: bool
) -> tuple[Roster, Crowd, Crowd]:
    """Returns the roster, who gains access and who loses it. A preview changes nothing."""
    before = Roster(actor, address)
    with transaction.atomic():
        services.set_inherits(actor=actor, address=address, inherits=inherits)
        after = Roster(actor, address)
        gaining, losing = _only_in(after, before), _only_in(before, after)
        transaction.set_rollback(preview)
    return before if preview else after, gaining, losing

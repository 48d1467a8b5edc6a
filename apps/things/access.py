"""The one answer to what a person may do with a thing. The highest role that applies counts."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from django.db import models
from django.db.models import F, Q, QuerySet, Value

from apps.accounts.models import User
from apps.core.bulk import batched
from apps.core.conditions import ROW_BY_ROW, SqlCondition
from apps.core.errors import Forbidden, NotFound
from apps.core.events.rights import Right
from apps.core.prepared import Prepared
from apps.core.roles import Role, allows, at_least, highest
from apps.things.addresses import key_of, resolve
from apps.things.kinds import AccessFacts, Thing, by_kind, split
from apps.things.models import Grant
from apps.workspaces.models import GroupMember, Membership

WORKSPACE = "/workspace/"
REFUSALS: dict[str, str] = {
    Role.OWNER: "Only an owner of this {} can do this",
    Role.EDITOR: "You can read this {} but not change it",
    Role.COMMENTER: "You can read this {} but not comment on it",
}
#: An account, an address, and the role that it needs there.
Claim = tuple[str, str, str]


class Holding(NamedTuple):
    """One reason why a person has a role."""

    user_id: str
    role: str
    #: The address at which it is given.
    source: str
    #: None for a workspace's member.
    grant: Grant | None = None


def _among(needed: str) -> str:
    return ", ".join(f"'{role}'" for role in at_least(needed))


def joined_sql(needed: str = Role.VIEWER) -> str:
    """Selects the workspaces in which the `{user}` has this role."""
    own = "SELECT workspace_id FROM workspaces_membership WHERE user_id = {user}"
    return own if needed == Role.VIEWER else f"{own} AND role IN ({_among(needed)})"


_GROUPS = """SELECT group_id FROM workspaces_groupmember seat
    JOIN workspaces_membership joined ON joined.id = seat.membership_id WHERE joined.user_id = {user}"""
_HELD = f"({{person}} = {{user}} OR {{group}} IN ({_GROUPS}) OR {{team}} IN ({joined_sql()}))"


def held_at_sql(address: str, needed: str = Role.VIEWER) -> str:
    """True if a grant at the address in this column gives the `{user}` this role."""
    held = _HELD.format(person="held.user_id", group="held.group_id", team="held.workspace_id", user="{user}")
    return (
        f"EXISTS (SELECT 1 FROM things_grant held "
        f"WHERE held.thing = {address} AND held.role IN ({_among(needed)}) AND {held} {ROW_BY_ROW})"
    )


def held_by(actor: User | str, needed: str = Role.VIEWER) -> QuerySet[Grant]:
    """The grants to this person, to their groups and to their workspaces."""
    user = Value(getattr(actor, "pk", actor))
    grants = Grant.objects.filter(
        SqlCondition(_HELD, person=F("user"), group=F("group"), team=F("workspace"), user=user)
    )
    return grants if needed == Role.VIEWER else grants.filter(role__in=at_least(needed))


def granted(actor: User | str, kind: str, model: type[models.Model], needed: str = Role.VIEWER) -> Q:
    """Filters the rows of a kind that inherits nothing, and whose key is its primary key."""
    return subject_of(held_by(actor, needed), kind, model)


def subject_of(grants: QuerySet[Grant], kind: str, model: type[models.Model]) -> Q:
    """Filters the rows of a kind that these grants are on."""
    return Q(pk__in=grants.filter(thing__of_kind=kind).values(key=key_of("thing", kind, model._meta.pk)))


_held_at = Prepared(
    lambda user_id, sources: held_by(user_id).filter(thing__in=sources).values_list("thing", "role")
)
_memberships = Prepared(
    lambda user_id: Membership.objects.filter(user=user_id).values_list("workspace", "role")
)


def facts_of(addresses: Iterable[str]) -> dict[str, AccessFacts]:
    """Leaves out what has gone."""
    return {
        kind.address(key): facts
        for kind, keys in by_kind(addresses)
        for some in batched(keys)
        for key, facts in kind.access_facts(some).items()
    }


def role_of(actor: User, address: str) -> str | None:
    """None for what is hidden or gone. The trash makes no difference."""
    facts = facts_of([address]).get(address)
    return role_given(actor, facts) if facts else None


def role_given(actor: User, facts: AccessFacts) -> str | None:
    return Role.OWNER if actor.pk == facts.keeper else roles_given(actor, {"": facts})[""]


def roles_given(actor: User, known: Mapping[str, AccessFacts]) -> dict[str, str | None]:
    """Under the same keys, in at most two prepared queries."""
    held: dict[str, list[str]] = defaultdict(list)
    sources = {source for facts in known.values() for source in facts.sources}
    others = [source for source in sources if not source.startswith(WORKSPACE)]
    for workspace_id, role in _memberships(actor.pk) if len(others) < len(sources) else ():
        held[WORKSPACE + workspace_id].append(role)
    for source, role in _held_at(actor.pk, others):
        held[source].append(role)
    return {
        key: _settled(actor.pk, facts, [role for source in facts.sources for role in held[source]])
        for key, facts in known.items()
    }


def _settled(user_id: str, facts: AccessFacts, roles: Iterable[str | None]) -> str | None:
    role = highest(roles)
    if user_id == facts.keeper or (user_id == facts.creator and role == Role.EDITOR):
        return Role.OWNER
    return role or (Role.VIEWER if facts.public else None)


def _workspaces_in(sources: Iterable[str]) -> list[str]:
    return [source.removeprefix(WORKSPACE) for source in sources if source.startswith(WORKSPACE)]


def require(actor: User, address: str, needed: str) -> str:
    """Returns the actor's role. Hidden and missing are alike."""
    return checked(role_of(actor, address), needed, split(address)[0].noun)


def checked(role: str | None, needed: str, noun: str) -> str:
    if role is None:
        raise NotFound(f"{noun.capitalize()} not found")
    if not allows(role, needed):
        raise Forbidden(REFUSALS[needed].format(noun))
    return role


def access_thing(actor: User, address: str) -> Thing:
    """One that is outside the trash."""
    for thing in resolve(actor, [address]).values():
        return thing
    raise NotFound(f"{split(address)[0].noun.capitalize()} not found")


def holdings(sources: Collection[str], among: Collection[str] | None = None) -> Iterator[Holding]:
    """Everyone whom these addresses give a role, or those `among` some accounts, once for each reason."""
    grants = [grant for some in batched(sources) for grant in Grant.objects.filter(thing__in=some)]
    direct = _workspaces_in(sources)
    memberships, seats = Membership.objects.all(), GroupMember.objects.all()
    if among is not None:
        memberships, seats = memberships.filter(user__in=among), seats.filter(membership__user__in=among)
    people: dict[str | None, list[str]] = defaultdict(list)
    memberships = memberships.filter(
        workspace__in={*direct, *(each.workspace_id for each in grants)} - {None}
    )
    for user_id, workspace_id, role in memberships.values_list("user", "workspace", "role"):
        people[workspace_id].append(user_id)
        if workspace_id in direct:
            yield Holding(user_id, role, WORKSPACE + workspace_id)
    seats = seats.filter(group__in={each.group_id for each in grants} - {None})
    for user_id, group_id in seats.values_list("membership__user", "group"):
        people[group_id].append(user_id)
    for grant in grants:
        for user_id in [grant.user_id] if grant.user_id else people[grant.group_id or grant.workspace_id]:
            if among is None or user_id in among:
                yield Holding(user_id, grant.role, grant.thing, grant)


def people_given(facts: AccessFacts) -> dict[str, str]:
    """Everyone's role, by account. Those who can only read it because it is public are left out."""
    roles: dict[str, list[str]] = defaultdict(list, {facts.keeper: []} if facts.keeper else {})
    for holding in holdings(facts.sources):
        roles[holding.user_id].append(holding.role)
    return {user_id: role for user_id, own in roles.items() if (role := _settled(user_id, facts, own))}


def people_of(address: str) -> dict[str, str]:
    facts = facts_of([address]).get(address)
    return people_given(facts) if facts else {}


def roles_of(pairs: Collection[tuple[str, str]]) -> dict[tuple[str, str], str | None]:
    """For many accounts and addresses, in a fixed number of queries. Leaves out what has gone."""
    return _roles_of_people(pairs, facts_of(address for _, address in pairs))


def held_roles_of(pairs: Collection[tuple[str, str]]) -> dict[tuple[str, str], str | None]:
    """The same, but that a thing is public gives no role."""
    known = facts_of(address for _, address in pairs)
    return _roles_of_people(
        pairs, {address: facts._replace(public=False) for address, facts in known.items()}
    )


def _roles_of_people(
    pairs: Collection[tuple[str, str]], known: dict[str, AccessFacts]
) -> dict[tuple[str, str], str | None]:
    sources = {source for facts in known.values() for source in facts.sources}
    held: dict[tuple[str, str], list[str]] = defaultdict(list)
    for holding in holdings(sources, among={user_id for user_id, _ in pairs}):
        held[holding.user_id, holding.source].append(holding.role)

    def role(user_id: str, facts: AccessFacts) -> str | None:
        return _settled(user_id, facts, (each for at in facts.sources for each in held[user_id, at]))

    return {(who, where): role(who, known[where]) for who, where in pairs if where in known}


def has_active_owner(address: str) -> bool:
    """Without one, nobody answers for what it shows to outsiders."""
    facts = facts_of([address]).get(address)
    roles = people_given(facts._replace(creator=None)) if facts else {}
    owners = [user_id for user_id, role in roles.items() if role == Role.OWNER]
    return User.objects.filter(pk__in=owners, is_active=True).exists()


def acting_owner(address: str) -> User:
    """Whom an operator's actions in the admin are carried out as."""
    owners = [user_id for user_id, role in people_of(address).items() if role == Role.OWNER]
    if owner := User.objects.filter(pk__in=owners).first():
        return owner
    raise NotFound(f"The {split(address)[0].noun} has no owner. Give it one first.")


def role_right(actor: User, address: str, needed: str = Role.VIEWER, *, or_gone: bool = False) -> Right:
    """For a stream or a socket, which ends as soon as the actor has less.

    With `or_gone` it outlasts the thing itself, so that the event which tells of that can arrive.
    """
    return Right(_allowed_or_gone if or_gone else _allowed, (actor.pk, address, needed))


def _allowed(claims: list[Claim]) -> list[Claim]:
    roles = roles_of({claim[:2] for claim in claims})
    return [claim for claim in claims if allows(roles.get(claim[:2]), claim[2])]


def _allowed_or_gone(claims: list[Claim]) -> list[Claim]:
    roles = roles_of({claim[:2] for claim in claims})
    return [claim for claim in claims if allows(roles.get(claim[:2], Role.OWNER), claim[2])]

"""Whom a person may share with, and what they may change."""

from allauth.account.models import EmailAddress
from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.errors import Invalid
from apps.core.lookup import find
from apps.core.roles import Role
from apps.things.access import access_thing, facts_of, require
from apps.things.kinds import Thing, split
from apps.workspaces.access import visible_workspaces
from apps.workspaces.models import Group, Membership


def known_groups(actor: User) -> QuerySet[Group]:
    return Group.objects.filter(workspace__memberships__user=actor).select_related("workspace")


def access_group(actor: User, group_id: str) -> Group:
    return find(known_groups(actor), group_id, "Group")


def colleagues(actor: User) -> QuerySet[User]:
    """Everyone in the actor's workspaces, the actor too."""
    shared = Membership.objects.filter(workspace__in=visible_workspaces(actor))
    return User.objects.filter(pk__in=shared.values("user"))


def is_verified(user: User) -> bool:
    return EmailAddress.objects.filter(user=user, email=user.email, verified=True).exists()


def is_known(user: User, to: User) -> bool:
    """Anyone can sign up with an address that is not theirs, so a stranger's must open a link first."""
    shared = user.memberships.filter(workspace__in=visible_workspaces(to))
    if user.email_changed_at:  # Else a colleague could take the address of someone who is yet to come.
        shared = shared.filter(created_at__gt=user.email_changed_at)
    return user == to or is_verified(user) or shared.exists()


def takes_grants(address: str) -> bool:
    kind, key = split(address)
    return kind.takes_grants(key)


def shared_at(address: str) -> str | None:
    """Its own address if it takes grants, or else that of the nearest thing that it inherits from."""
    facts = facts_of([address]).get(address)
    line = [address, *facts.sources] if facts else []
    return next((each for each in line if takes_grants(each)), None)


def access_as_owner(actor: User, address: str) -> Thing:
    """A thing whose grants the actor may change."""
    thing, kind = access_thing(actor, address), split(address)[0]
    if not takes_grants(address):
        followed = shared_at(address)
        advice = f"Share {followed}, whose access it follows" if followed else "Invite people to it instead"
        raise Invalid(f"thing: A {kind.noun} takes no grants of its own. {kind.instead_of_grants or advice}.")
    require(actor, address, Role.OWNER)
    return thing

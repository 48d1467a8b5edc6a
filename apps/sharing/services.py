"""Changes of who has access to a thing."""

import contextlib
from collections.abc import Iterator, Sequence

from django.db import transaction

from apps.accounts.models import User
from apps.core.errors import Conflict, Invalid, NotFound
from apps.core.lookup import find
from apps.core.roles import Role, allows, highest
from apps.notifications.services import notify_about
from apps.sharing import invitations, requests
from apps.sharing.access import access_as_owner, is_known
from apps.sharing.audit import record_on
from apps.sharing.models import Invitation
from apps.things.access import access_thing, facts_of, people_of, require, role_of
from apps.things.addresses import resolve
from apps.things.kinds import Thing, split
from apps.things.models import GRANTEES, Grant
from apps.things.services import changing_access, give, grants_on, is_restricted, set_restricted
from apps.workspaces.models import Group, Workspace

Grantee = User | Group | Workspace


class Change:
    """One person's turn at a thing's access. It keeps the log, and remembers whom to tell."""

    def __init__(self, actor: User, address: str, title: str) -> None:
        self.actor, self.address, self.title = actor, address, title
        self.to_tell: dict[User, str] = {}

    def record(self, action: str, subject: object, **details: str) -> None:
        record_on(action, self.actor, self.address, self.title, subject, **details)

    def grant(self, grantee: Grantee, role: str) -> Grant:
        """Granting again changes the role."""
        field = "user" if isinstance(grantee, User) else str(grantee._meta.model_name)
        if isinstance(grantee, User):
            invitations.invitations_to(self.address).filter(email=grantee.email).delete()
            if role != Role.OWNER and facts_of([self.address])[self.address].keeper == grantee.pk:
                raise Conflict(f"The person who made this {split(self.address)[0].noun} stays its owner")
        before = self.role_given_to(grantee)
        grant = give(self.address, role, **{field: grantee})
        subject = grantee.email if isinstance(grantee, User) else f"The {field} “{grantee}”"
        if before is None:
            self.record("member.added", subject, role=role)
        elif before != role:
            self.record("member.role_changed", subject, role=role, before=before)
        if not allows(before, role):
            self.to_tell |= dict.fromkeys(_told_of(grantee), role)
        return grant

    def role_given_to(self, grantee: Grantee) -> str | None:
        field = "user" if isinstance(grantee, User) else str(grantee._meta.model_name)
        return grants_on(self.address).filter(**{field: grantee}).values_list("role", flat=True).first()

    def grant_or_invite(self, email: str, role: str, *, known_to: User) -> Grant | Invitation:
        user = User.objects.filter(email=email).first()
        if user and (self.role_given_to(user) or is_known(user, known_to)):
            return self.grant(user, role)
        return invitations.issue(
            actor=self.actor, address=self.address, title=self.title, email=email, role=role
        )

    def revoke(self, grant: Grant) -> None:
        subject = grant.email or f"The {grant.grantee_type} “{grant.grantee}”"
        self.record("member.removed", subject, role=grant.role)
        grant.delete()


def _told_of(grantee: Grantee) -> list[User]:
    """Nobody for a whole workspace: its members find the thing in their sidebars."""
    if isinstance(grantee, Group):
        return list(User.objects.filter(pk__in=grantee.members.values("membership__user")))
    return [grantee] if isinstance(grantee, User) else []


@contextlib.contextmanager
def changing(actor: User, address: str, title: str) -> Iterator[Change]:
    """`changing_access`, with its notices. Check the actor inside it."""
    change = Change(actor, address, title)
    with transaction.atomic():
        with changing_access(address):
            invitations.clear_lapsed(address)
            yield change
        people = people_of(address)
        answered = requests.answer(actor, people)
        for user in change.to_tell:
            if (user.pk, address) not in answered:
                notify_about(
                    recipient=user,
                    thing=address,
                    actor=actor,
                    type="share",
                    title=f"{actor.display_name} shared “{title}” with you",
                    message=f"Your role: {people[user.pk]}",
                )


@contextlib.contextmanager
def changing_as_owner(actor: User, address: str) -> Iterator[Change]:
    thing = access_as_owner(actor, address)  # Before the lock too, so that an outsider takes none.
    with changing(actor, address, thing.title) as change:
        require(actor, address, Role.OWNER)
        yield change


def share(*, actor: User, address: str, grantee: Grantee, role: str) -> Grant:
    """With a group or a workspace that the actor is in."""
    with changing_as_owner(actor, address) as change:
        return change.grant(grantee, role)


def share_with_addresses(
    *, actor: User, address: str, emails: Sequence[str], role: str
) -> list[Grant | Invitation]:
    with changing_as_owner(actor, address) as change:
        distinct = dict.fromkeys(email.lower() for email in emails)
        return [change.grant_or_invite(email, role, known_to=actor) for email in distinct]


def admit(*, actor: User, request_id: str, role: str) -> Grant:
    """The account that asked, whether or not its address is known to be its own."""
    address = requests.access_request(actor, request_id).thing
    with changing_as_owner(actor, address) as change:
        return change.grant(requests.access_request(actor, request_id).user, role)


def _access_grant(actor: User, grant_id: str) -> Grant:
    grant = find(Grant.objects.select_related(*GRANTEES), grant_id, "Grant")
    if role_of(actor, grant.thing) is None:
        raise NotFound("Grant not found")
    return grant


def change_role(*, actor: User, grant_id: str, role: str) -> Grant:
    """Also of a group or a workspace that the actor is not in."""
    with changing_as_owner(actor, _access_grant(actor, grant_id).thing) as change:
        return change.grant(_access_grant(actor, grant_id).grantee, role)


def revoke(*, actor: User, grant_id: str) -> None:
    """Anyone may give up their own grant."""
    address = _access_grant(actor, grant_id).thing
    thing = resolve(actor, [address]).get(address)
    with changing(actor, address, thing.title if thing else "") as change:
        grant = _access_grant(actor, grant_id)
        if grant.user_id != actor.pk:
            require(actor, address, Role.OWNER)
        change.revoke(grant)


def set_inherits(*, actor: User, address: str, inherits: bool) -> None:
    """Whoever cuts a thing off becomes its owner, or they could be the first to lose it."""
    access_thing(actor, address)
    if not (kind := split(address)[0]).restrictable:
        raise Invalid(f"inherits: A {kind.noun} cannot be cut off from what it is in, or joined to it.")
    with changing_as_owner(actor, address) as change:
        if is_restricted(address) != inherits:
            return
        set_restricted(address, restricted=not inherits)
        change.record("access.inherited" if inherits else "access.restricted", change.title)
        if not inherits:
            change.grant(actor, Role.OWNER)


def accept(*, actor: User, token: str) -> Thing:
    """An invitation to a thing. Someone who has a higher grant already keeps it."""
    invitation, thing = invitations.open_as_addressee(actor, token)
    with changing(actor, invitation.thing, thing.title) as change:
        # It may have gone while this waited for the lock.
        invitation, _ = invitations.open_as_addressee(actor, token)
        held = [change.role_given_to(actor), invitation.role]
        if facts_of([invitation.thing])[invitation.thing].keeper == actor.pk:
            held.append(Role.OWNER)
        change.grant(actor, highest(held) or invitation.role)
    return access_thing(actor, invitation.thing)

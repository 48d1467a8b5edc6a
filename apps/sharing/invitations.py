"""Making, finding and withdrawing invitations. `services` and `teams` have what accepting one gives."""

import re

from django.db import transaction
from django.db.models import QuerySet
from django.template.loader import render_to_string

from apps.accounts.models import User
from apps.core import ratelimit
from apps.core.errors import Forbidden, Gone, NotFound
from apps.core.lookup import find
from apps.core.roles import Role
from apps.mail.services import queue_mail, sends_mail
from apps.sharing.audit import record_on
from apps.sharing.models import Invitation
from apps.things import live
from apps.things.access import access_thing, acting_owner, has_active_owner, people_of, require, role_of
from apps.things.addresses import resolve
from apps.things.kinds import Thing, split
from apps.workspaces.models import in_a_week

TOKEN = re.compile(r"[0-9a-f]{32}")


def invitations_to(address: str) -> QuerySet[Invitation]:
    return Invitation.objects.filter(thing=address).order_by("created_at", "pk")


def pending(address: str) -> list[Invitation]:
    """Without those whose makers have stopped being owners, which no longer work."""
    makers = {None, *(user_id for user_id, role in people_of(address).items() if role == Role.OWNER)}
    return [each for each in invitations_to(address) if each.created_by_id in makers]


def clear_lapsed(address: str) -> None:
    """Else they would work again if their makers became owners again."""
    if invitations_to(address).exists():
        invitations_to(address).exclude(pk__in=[each.pk for each in pending(address)]).delete()


def issue(*, actor: User, address: str, title: str, email: str, role: str) -> Invitation:
    """For a caller who has locked the thing and checked the actor. An address keeps the link that it has."""
    terms = {"role": role, "expires_at": in_a_week(), "created_by": actor}
    if email:
        made = Invitation.objects.update_or_create(thing=address, email=email, defaults=terms)[0]
        mail_newcomer(actor=actor, to=email, place=title, role=role, url=made.url, added=False)
    else:
        made = Invitation.objects.create(thing=address, **terms)
    record_on("member.invited", actor, address, title, email, role=role)
    return made


def mail_newcomer(*, actor: User, to: str, place: str, role: str, url: str, added: bool) -> None:
    """Counted like sign-ups, but for each sender, because anyone can write to any address this way."""
    if not sends_mail():
        return
    ratelimit.count("signup", f"invitations of {actor.pk}")
    context = {"actor": actor, "place": place, "role": role, "url": url, "added": added}
    body = render_to_string("sharing/invitation_mail.txt", context)
    subject = " ".join(f"Scrivenry: {actor.display_name} invites you to {place}".split())
    queue_mail(to=to, subject=subject, body=body)


@transaction.atomic
def withdraw(*, actor: User, invitation_id: str, among: QuerySet[Invitation]) -> None:
    address = find(among, invitation_id, "Invitation").thing
    if role_of(actor, address) is None:
        raise NotFound("Invitation not found")
    kind, key = split(address)
    kind.lock(key)
    require(actor, address, Role.OWNER)
    invitation, title = find(among, invitation_id, "Invitation"), access_thing(actor, address).title
    invitation.delete()
    record_on("member.invitation_withdrawn", actor, address, title, invitation.email, role=invitation.role)
    live.announce(address)


def _usable(token: str) -> tuple[Invitation, Thing] | None:
    """It works while its maker is an owner who is not blocked, and the thing is outside the trash."""
    invitation = Invitation.objects.filter(token=token).first() if TOKEN.fullmatch(token) else None
    if invitation is None:
        return None
    address, maker = invitation.thing, invitation.created_by
    if maker is None and has_active_owner(address):
        maker = acting_owner(address)
    elif not (maker and maker.is_active and role_of(maker, address) == Role.OWNER):
        return None
    thing = resolve(maker, [address]).get(address)
    return (invitation, thing) if thing else None


def open_invitation(token: str) -> tuple[Invitation, Thing]:
    if not (found := _usable(token)):
        raise NotFound("This invitation was used or withdrawn")
    if found[0].expired:
        raise Gone("This invitation has expired. Ask for another.")
    return found


def open_as_addressee(actor: User, token: str) -> tuple[Invitation, Thing]:
    invitation, thing = open_invitation(token)
    if invitation.email not in ("", actor.email):
        raise Forbidden("This invitation is for another email address. Log in with that one.")
    return invitation, thing


def invited_address(token: str) -> str | None:
    found = _usable(token)
    return found[0].email if found and not found[0].expired else None

"""Ways into a workspace. Anyone can sign up with any address, so an address alone opens none."""

import re

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.errors import Conflict, Invalid, NotFound
from apps.core.lookup import find
from apps.core.roles import Role
from apps.workspaces import inviting
from apps.workspaces.access import has_active_owner, require_owner
from apps.workspaces.members import record_change
from apps.workspaces.models import TOKEN, Invitation, Membership, Workspace
from apps.workspaces.services import lock_workspace


def invitations_of(actor: User, workspace: Workspace) -> QuerySet[Invitation]:
    require_owner(actor, workspace.pk)
    return workspace.invitations.order_by("created_at", "pk")


@transaction.atomic
def invite(*, actor: User, workspace: Workspace, role: str, email: str = "") -> Membership | Invitation:
    """Without an address it makes an open link. Either replaces the one like it, whose link then dies."""
    lock_workspace(workspace)
    require_owner(actor, workspace.pk)
    email = email.lower()
    if not email and role == Role.OWNER:
        raise Invalid("A link that anyone can use cannot make owners")
    if workspace.memberships.filter(user__email=email).exists():
        raise Conflict(f"{email} is already a member")
    workspace.invitations.filter(email=email, **({} if email else {"role": role})).delete()
    user = User.objects.filter(email=email).first()
    made: Membership | Invitation
    if user and inviting.is_verified(user):
        made = _add(actor, workspace, user, role)
        url = settings.PUBLIC_URL + workspace.get_absolute_url()
    else:
        made = workspace.invitations.create(email=email, role=role, created_by=actor)
        url = made.url
        record_change("member.invited", actor, workspace, email, role=role)
    if email:
        added = isinstance(made, Membership)
        inviting.mail_newcomer(actor=actor, to=email, place=workspace.name, role=role, url=url, added=added)
    return made


@transaction.atomic
def withdraw(*, actor: User, workspace: Workspace, invitation_id: str) -> None:
    lock_workspace(workspace)
    invitation = find(invitations_of(actor, workspace), invitation_id, "Invitation")
    invitation.delete()
    record_change("member.invitation_withdrawn", actor, workspace, invitation.email, role=invitation.role)


def open_invitation(token: str) -> Invitation:
    for invitation in _with_token(token):
        inviting.require_unexpired(invitation)
        return invitation
    raise NotFound("This invitation was used or withdrawn")


def invited_address(token: str) -> str | None:
    return next((each.email for each in _with_token(token) if not each.expired), None)


@transaction.atomic
def accept(*, actor: User, token: str) -> Membership:
    """Someone who is a member already keeps their role."""
    lock_workspace(open_invitation(token).workspace)
    invitation = open_invitation(token)  # It may have gone while this waited for the lock.
    inviting.require_addressee(actor, invitation.email)
    workspace = invitation.workspace
    workspace.invitations.filter(pk=invitation.pk, email=actor.email).delete()
    return workspace.memberships.filter(user=actor).first() or _add(actor, workspace, actor, invitation.role)


def _with_token(token: str) -> list[Invitation]:
    """An invitation rests while its maker's account is blocked, or every owner's."""
    usable = Invitation.objects.filter(has_active_owner("workspace"), created_by__is_active=True)
    return list(usable.filter(token=token)) if re.fullmatch(TOKEN, token) else []


def _add(actor: User, workspace: Workspace, user: User, role: str) -> Membership:
    # One left over would let them back in after their removal.
    workspace.invitations.filter(email=user.email).delete()
    record_change("member.added", actor, workspace, user.email, role=role)
    return workspace.memberships.create(user=user, role=role)

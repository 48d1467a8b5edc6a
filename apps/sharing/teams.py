"""Ways into a workspace. Anyone can sign up with any address, so an address alone opens none."""

from collections.abc import Sequence

from django.conf import settings
from django.db import transaction
from django.db.models import Q

from apps.accounts.models import User
from apps.core.errors import Conflict, Invalid
from apps.core.roles import Role
from apps.sharing import invitations, requests
from apps.sharing.access import is_verified
from apps.sharing.invitations import invitations_to
from apps.sharing.models import Invitation
from apps.workspaces.access import require_owner
from apps.workspaces.members import add_member
from apps.workspaces.models import Membership, Workspace
from apps.workspaces.services import lock_workspace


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
    invitations_to(workspace.address).filter(email=email, **({} if email else {"role": role})).delete()
    user = User.objects.filter(email=email).first()
    if not (user and is_verified(user)):
        return invitations.issue(
            actor=actor, address=workspace.address, title=workspace.name, email=email, role=role
        )
    url = settings.PUBLIC_URL + workspace.get_absolute_url()
    invitations.mail_newcomer(actor=actor, to=email, place=workspace.name, role=role, url=url, added=True)
    return _add(actor, workspace, user, role)


@transaction.atomic
def invite_several(
    *, actor: User, workspace: Workspace, role: str, emails: Sequence[str]
) -> list[Membership | Invitation]:
    """Those who are members already keep their roles."""
    lock_workspace(workspace)
    require_owner(actor, workspace.pk)
    return [
        workspace.memberships.filter(user__email=email).first()
        or invite(actor=actor, workspace=workspace, role=role, email=email)
        for email in dict.fromkeys(email.lower() for email in emails)
    ]


@transaction.atomic
def join(*, actor: User, token: str) -> Membership:
    """Someone who is a member already keeps their role."""
    workspace = Workspace(pk=invitations.open_invitation(token)[1].id)
    lock_workspace(workspace)
    invitation, _ = invitations.open_as_addressee(actor, token)  # It may have gone while this waited.
    workspace.refresh_from_db()
    invitations_to(workspace.address).filter(pk=invitation.pk, email=actor.email).delete()
    return workspace.memberships.filter(user=actor).first() or _add(actor, workspace, actor, invitation.role)


def _add(actor: User, workspace: Workspace, user: User, role: str) -> Membership:
    # One left over would let them back in after their removal.
    invitations_to(workspace.address).filter(email=user.email).delete()
    member = add_member(actor=actor, workspace=workspace, user=user, role=role)
    requests.answer(actor, [user.pk])
    return member


def close_ways_back(member: Membership, roles: list[str]) -> None:
    """With an open link they could take back the roles that they lost. Their own invitations all end."""
    closing = Q(email="", role__in=roles) | Q(created_by=member.user)
    invitations_to(member.workspace.address).filter(closing).delete()


def pass_invitations(former: User, heir: Membership) -> None:
    """Handing a workspace over is no reason to turn away those who are on their way in."""
    invitations_to(heir.workspace.address).filter(created_by=former).update(created_by=heir.user)

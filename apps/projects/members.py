"""Who belongs to a project."""

import re

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.errors import Conflict, Forbidden, Invalid, NotFound
from apps.projects.access import has_active_owner, require_owner, role_in
from apps.projects.models import Invitation, Project
from apps.projects.services import lock_project
from apps.things.models import Grant
from apps.things.services import grants_on
from apps.workspaces import inviting
from apps.workspaces.access import visible_workspaces
from apps.workspaces.models import TOKEN, in_a_week


def grants_to_people(project: Project) -> QuerySet[Grant]:
    return grants_on(project.address).exclude(user=None).select_related("user")


def members_of(actor: User, project: Project) -> list[Grant | Invitation]:
    if role_in(actor, project) is None:
        raise Forbidden("Only members can see who the members are")
    return [*grants_to_people(project), *project.invitations.order_by("pk")]


@transaction.atomic
def add_member(*, actor: User, project: Project, email: str, role: str) -> Grant | Invitation:
    """Anyone can sign up with an address that is not theirs, so a stranger's must open a link first."""
    lock_project(project)
    require_owner(actor, project)
    email = email.lower()
    if grants_to_people(project).filter(user__email=email).exists():
        raise Conflict(f"{email} is already a member")
    user = User.objects.filter(email=email).first()
    made: Grant | Invitation
    if user and _is_known(user, project.owner):
        made, url = _add(actor, project, user, role), settings.PUBLIC_URL + project.get_absolute_url()
    else:
        terms = {"role": role, "expires_at": in_a_week(), "created_by": actor}
        made = Invitation.objects.update_or_create(project=project, email=email, defaults=terms)[0]
        url = made.url
        record_change("member.invited", actor, project, made)
    added = isinstance(made, Grant)
    inviting.mail_newcomer(actor=actor, to=email, place=project.name, role=role, url=url, added=added)
    return made


def _is_known(user: User, owner: User) -> bool:
    shared = user.memberships.filter(workspace__in=visible_workspaces(owner))
    if user.email_changed_at:  # Else a colleague could take the address of someone who is yet to come.
        shared = shared.filter(created_at__gt=user.email_changed_at)
    return inviting.is_verified(user) or shared.exists()


def _add(actor: User, project: Project, user: User, role: str) -> Grant:
    project.invitations.filter(email=user.email).delete()
    member, is_new = Grant.objects.get_or_create(thing=project.address, user=user, defaults={"role": role})
    if is_new:
        record_change("member.added", actor, project, member)
    return member


def _with_token(token: str) -> list[Invitation]:
    """An invitation rests while its maker's account is blocked, or every owner's."""
    usable = Invitation.objects.filter(project__in=Project.objects.filter(has_active_owner()))
    usable = usable.exclude(created_by__is_active=False)
    return list(usable.filter(token=token)) if re.fullmatch(TOKEN, token) else []


def open_invitation(token: str) -> Invitation:
    for invitation in _with_token(token):
        inviting.require_unexpired(invitation)
        return invitation
    raise NotFound("This invitation was used or withdrawn")


def invited_address(token: str) -> str | None:
    return next((each.email for each in _with_token(token) if not each.expired), None)


@transaction.atomic
def accept_invitation(*, actor: User, token: str) -> Project:
    lock_project(open_invitation(token).project)
    invitation = open_invitation(token)  # It may have gone while this waited for the lock.
    inviting.require_addressee(actor, invitation.email)
    _add(actor, invitation.project, actor, invitation.role)
    return invitation.project


@transaction.atomic
def change_role(*, actor: User, project: Project, email: str, role: str) -> Grant | Invitation:
    lock_project(project)
    require_owner(actor, project)
    member = _changeable(project, email)
    if (before := member.role) != role:
        member.role = role
        member.save(update_fields=["role"])
        record_change("member.role_changed", actor, project, member, before=before)
    return member


@transaction.atomic
def remove_member(*, actor: User, project: Project, email: str) -> None:
    """Anyone may remove themselves."""
    lock_project(project)
    if email.lower() != actor.email or role_in(actor, project) is None:
        require_owner(actor, project)
    member = _changeable(project, email)
    record_change(
        "member.removed" if isinstance(member, Grant) else "member.invitation_withdrawn",
        actor,
        project,
        member,
    )
    member.delete()


def _changeable(project: Project, email: str) -> Grant | Invitation:
    email = email.lower().replace("\0", " ")
    if email == project.owner.email:
        raise Invalid("The person who made the project stays its owner")
    found = (
        grants_to_people(project).filter(user__email=email).first()
        or project.invitations.filter(email=email).first()
    )
    if found is None:
        raise NotFound("Member not found")
    return found


def record_change(
    action: str, actor: User, project: Project, member: Grant | Invitation, **details: str
) -> None:
    record(
        action, actor, member.email, project=str(project.pk), name=project.name, role=member.role, **details
    )

"""Who belongs to a project."""

from allauth.account.models import EmailAddress
from django.db import transaction

from apps.accounts.models import User
from apps.core.errors import Conflict, Forbidden, Invalid, NotFound
from apps.projects.access import require_owner, role_in
from apps.projects.models import Invitation, Member, Project
from apps.projects.services import lock_project
from apps.workspaces.access import visible_workspaces


def members_of(actor: User, project: Project) -> list[Member | Invitation]:
    if role_in(actor, project) is None:
        raise Forbidden("Only members can see who the members are")
    return [*project.members.select_related("user").order_by("pk"), *project.invitations.order_by("pk")]


@transaction.atomic
def add_member(*, actor: User, project: Project, email: str, role: str) -> Member | Invitation:
    """Anyone can sign up with an address that is not theirs, so a stranger's must open a link first."""
    require_owner(actor, project)
    lock_project(project)
    email = email.lower()
    if project.members.filter(user__email=email).exists():
        raise Conflict(f"{email} is already a member")
    user = User.objects.filter(email=email).first()
    if user and _is_known(user, project.owner):
        project.invitations.filter(email=email).delete()
        return Member.objects.create(project=project, user=user, role=role)
    return Invitation.objects.update_or_create(project=project, email=email, defaults={"role": role})[0]


def _is_known(user: User, owner: User) -> bool:
    verified = EmailAddress.objects.filter(user=user, email=user.email, verified=True)
    return verified.exists() or visible_workspaces(owner).filter(pk__in=visible_workspaces(user)).exists()


@transaction.atomic
def accept_invitation(*, actor: User, token: str) -> Project:
    invitation = Invitation.objects.select_for_update().filter(token=token).first()
    if invitation is None:
        raise NotFound("This invitation was used or withdrawn")
    if invitation.email != actor.email:
        raise Forbidden("This invitation is for another email address. Log in with that one.")
    Member.objects.get_or_create(project=invitation.project, user=actor, defaults={"role": invitation.role})
    invitation.delete()
    return invitation.project


def change_role(*, actor: User, project: Project, email: str, role: str) -> Member | Invitation:
    require_owner(actor, project)
    member = _changeable(project, email)
    member.role = role
    member.save(update_fields=["role"])
    return member


def remove_member(*, actor: User, project: Project, email: str) -> None:
    """Anyone may remove themselves."""
    if email.lower() != actor.email:
        require_owner(actor, project)
    _changeable(project, email).delete()


def _changeable(project: Project, email: str) -> Member | Invitation:
    email = email.lower().replace("\0", " ")
    if email == project.owner.email:
        raise Invalid("The person who made the project stays its owner")
    found = (
        project.members.filter(user__email=email).first() or project.invitations.filter(email=email).first()
    )
    if found is None:
        raise NotFound("Member not found")
    return found

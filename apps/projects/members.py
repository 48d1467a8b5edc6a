"""A project's members, by address: its grants to people and its invitations."""

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.errors import Conflict, Forbidden, Invalid, NotFound
from apps.projects.access import require_owner, role_in
from apps.projects.models import Project
from apps.sharing import invitations
from apps.sharing.models import Invitation
from apps.sharing.services import changing
from apps.things.models import Grant
from apps.things.services import grants_on


def grants_to_people(project: Project) -> QuerySet[Grant]:
    return grants_on(project.address).exclude(user=None).select_related("user")


def members_of(actor: User, project: Project) -> list[Grant | Invitation]:
    if role_in(actor, project) is None:
        raise Forbidden("Only members can see who the members are")
    return [*grants_to_people(project), *invitations.pending(project.address)]


def add_member(*, actor: User, project: Project, email: str, role: str) -> Grant | Invitation:
    with changing(actor, project.address, project.name) as change:
        require_owner(actor, project)
        email = email.lower()
        if grants_to_people(project).filter(user__email=email).exists():
            raise Conflict(f"{email} is already a member")
        return change.grant_or_invite(email, role, known_to=project.owner)


def change_role(*, actor: User, project: Project, email: str, role: str) -> Grant | Invitation:
    with changing(actor, project.address, project.name) as change:
        require_owner(actor, project)
        member = _changeable(project, email)
        if isinstance(member, Grant):
            return change.grant(member.grantee, role)
        if (before := member.role) != role:
            member.role = role
            member.save(update_fields=["role"])
            change.record("member.role_changed", member.email, role=role, before=before)
        return member


def remove_member(*, actor: User, project: Project, email: str) -> None:
    """Anyone may remove themselves."""
    with changing(actor, project.address, project.name) as change:
        if email.lower() != actor.email or role_in(actor, project) is None:
            require_owner(actor, project)
        member = _changeable(project, email)
        if isinstance(member, Grant):
            change.revoke(member)
        else:
            change.record("member.invitation_withdrawn", member.email, role=member.role)
            member.delete()


def _changeable(project: Project, email: str) -> Grant | Invitation:
    email = email.lower().replace("\0", " ")
    if email == project.owner.email:
        raise Invalid("The person who made the project stays its owner")
    found = (
        grants_to_people(project).filter(user__email=email).first()
        or invitations.invitations_to(project.address).filter(email=email).first()
    )
    if found is None:
        raise NotFound("Member not found")
    return found

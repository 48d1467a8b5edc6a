"""Who belongs to a workspace. Each change locks it first, so two cannot each count on the other's owner."""

from collections.abc import Callable

from django.db import transaction
from django.db.models import QuerySet

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.errors import Conflict, Invalid, NotFound
from apps.core.ids import is_ulid
from apps.core.roles import Role, above
from apps.workspaces.access import require_owner
from apps.workspaces.models import Membership, Workspace
from apps.workspaces.services import enter_workspace, lock_workspace

#: Higher layers register here. Each is called once a person has left a workspace, or was removed from it.
after_leaving: list[Callable[[User, Workspace], None]] = []
#: Each is called with a member whom someone else has demoted or removed, and the roles that they lost.
after_demotion: list[Callable[[Membership, list[str]], None]] = []
#: Each is called with the former owner and the heir.
after_handing_over: list[Callable[[User, Membership], None]] = []


def members_of(workspace_id: str) -> QuerySet[Membership]:
    return (
        Membership.objects.filter(workspace=workspace_id).select_related("user").order_by("created_at", "pk")
    )


def record_change(action: str, actor: User, workspace: Workspace, email: str, **details: str) -> None:
    record(
        action, actor, email or "Anyone with the link", workspace=workspace.pk, name=workspace.name, **details
    )


def add_member(*, actor: User, workspace: Workspace, user: User, role: str) -> Membership:
    """For a caller who has locked the workspace, and knows that the person may join."""
    record_change("member.added", actor, workspace, user.email, role=role)
    member = workspace.memberships.create(user=user, role=role)
    enter_workspace(actor=user, workspace_id=workspace.pk)
    return member


@transaction.atomic
def change_role(*, actor: User, workspace: Workspace, user_id: str, role: str) -> Membership:
    lock_workspace(workspace)
    require_owner(actor, workspace.pk)
    member = _member(workspace, user_id)
    if (before := member.role) == role:
        return member
    _require_another_owner(member)
    member.role = role
    member.save(update_fields=["role"])
    if member.user != actor and before in (higher := above(role)):
        close_ways_back(member, higher)
    record_change("member.role_changed", actor, workspace, member.user.email, role=role, before=before)
    return member


@transaction.atomic
def remove_member(*, actor: User, workspace: Workspace, user_id: str) -> None:
    """Anyone may remove themselves."""
    lock_workspace(workspace)
    if user_id != actor.pk:
        require_owner(actor, workspace.pk)
    member = _member(workspace, user_id)
    _require_another_owner(member)
    if member.user != actor:
        close_ways_back(member, Role.values)
    member.delete()
    see_off(member.user, workspace)
    record_change("member.removed", actor, workspace, member.user.email, role=member.role)


@transaction.atomic
def hand_over(*, actor: User, workspace: Workspace, user_id: str) -> Membership:
    """Make another member an owner, and stay on as an editor."""
    lock_workspace(workspace)
    require_owner(actor, workspace.pk)
    heir = _member(workspace, user_id)
    if heir.user == actor or not heir.user.is_active:
        raise Invalid("Hand it over to another member, whose account is not blocked")
    heir.role = Role.OWNER
    heir.save(update_fields=["role"])
    workspace.memberships.filter(user=actor).update(role=Role.EDITOR)
    for pass_on in after_handing_over:
        pass_on(actor, heir)
    record_change("workspace.handed_over", actor, workspace, heir.user.email)
    return heir


def see_off(user: User, workspace: Workspace) -> None:
    for settle in after_leaving:
        settle(user, workspace)


def _member(workspace: Workspace, user_id: str) -> Membership:
    for member in members_of(workspace.pk).filter(user=user_id) if is_ulid(user_id) else ():
        return member
    raise NotFound("Member not found")


def _require_another_owner(member: Membership) -> None:
    owners = members_of(member.workspace_id).filter(role=Role.OWNER, user__is_active=True)
    if member.role == Role.OWNER and not owners.exclude(pk=member.pk).exists():
        raise Conflict("A workspace needs an owner. Hand it over first, or delete it.")


def close_ways_back(member: Membership, roles: list[str]) -> None:
    for close in after_demotion:
        close(member, roles)

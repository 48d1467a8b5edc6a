"""The one answer to what a person may do in a workspace."""

from collections.abc import Iterable

from django.db.models import Exists, OuterRef, QuerySet

from apps.accounts.models import User
from apps.core.errors import Forbidden, NotFound
from apps.core.events.rights import Right
from apps.core.ids import is_ulid
from apps.core.prepared import Prepared
from apps.core.roles import Role, allows
from apps.workspaces.models import Membership, Workspace


def visible_workspaces(actor: User | str) -> QuerySet[Workspace]:
    return Workspace.objects.filter(memberships__user=actor)


def memberships(actor: User) -> QuerySet[Membership]:
    return actor.memberships.select_related("workspace").order_by("created_at")


_workspace = Prepared(lambda user_id, pk: visible_workspaces(user_id).filter(pk=pk))
_role = Prepared(
    lambda user_id, pk: Membership.objects.filter(user=user_id, workspace=pk).values_list("role")
)


def access_workspace(actor: User, workspace_id: str) -> Workspace:
    for workspace in _workspace(actor.pk, workspace_id) if is_ulid(workspace_id) else ():
        return workspace
    raise NotFound("Workspace not found")


def role_if_member(actor: User, workspace_id: str) -> str | None:
    return next((role for (role,) in _role(actor.pk, workspace_id)), None)


def role_in(actor: User, workspace_id: str) -> str:
    if role := role_if_member(actor, workspace_id):
        return role
    raise NotFound("Workspace not found")


def can_edit(actor: User, workspace_id: str) -> bool:
    return allows(role_in(actor, workspace_id), Role.EDITOR)


def require_editor(actor: User, workspace_id: str) -> None:
    if not can_edit(actor, workspace_id):
        raise Forbidden("You can read this workspace but not change it")


def require_owner(actor: User, workspace_id: str) -> None:
    if role_in(actor, workspace_id) != Role.OWNER:
        raise Forbidden("Only the workspace's owner can do this")


def has_active_owner(path: str) -> Exists:
    """Of the workspace at `path`. Without one, nobody answers for what it shows to outsiders."""
    return Exists(Membership.objects.filter(workspace=OuterRef(path), role=Role.OWNER, user__is_active=True))


def membership_right(actor: User, workspace_id: str) -> Right:
    return Right(_memberships, (actor.pk, workspace_id))


def _memberships(pairs: list[tuple[str, str]]) -> Iterable[tuple[str, str]]:
    return Membership.objects.filter(user__in={user for user, _ in pairs}).values_list(
        "user_id", "workspace_id"
    )

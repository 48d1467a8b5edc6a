from collections.abc import Callable
from typing import Any

from django.db import transaction

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.lookup import find
from apps.core.roles import Role
from apps.workspaces import live
from apps.workspaces.access import access_workspace, require_owner, visible_workspaces
from apps.workspaces.models import Membership, Workspace

#: Higher layers register here. Each is called, with the actor, just before a workspace is deleted.
before_erasing: list[Callable[[User, Workspace], None]] = []
#: Each is called after all of those, to clear away what still refers to the workspace.
on_erasing: list[Callable[[Workspace], None]] = []
#: Each counts the pages that a person can open in a workspace.
page_counters: list[Callable[[User, Workspace], int]] = []


@transaction.atomic
def create_workspace(*, actor: User, name: str = "", icon: str | None = None) -> Workspace:
    workspace = Workspace.objects.create(name=name or f"{actor.display_name[:150]}'s Workspace", icon=icon)
    Membership.objects.create(workspace=workspace, user=actor, role=Role.OWNER)
    return workspace


def chosen_workspace(actor: User, workspace_id: str | None = None) -> Workspace:
    """The workspace that a request names, or else the first that the actor joined."""
    if workspace_id:
        return access_workspace(actor, workspace_id)
    joined = visible_workspaces(actor).order_by("memberships__created_at")
    if workspace := joined.first():
        return workspace
    with transaction.atomic():  # An account made by an operator has no workspace until it needs one.
        User.objects.select_for_update(no_key=True).get(pk=actor.pk)
        return joined.first() or create_workspace(actor=actor)


def enter_workspace(*, actor: User, workspace_id: str) -> None:
    """Their screens start there, in a browser that remembers no other."""
    actor.last_workspace = access_workspace(actor, workspace_id).pk
    actor.save(update_fields=["last_workspace"])


def update_workspace(*, actor: User, workspace: Workspace, changes: dict[str, Any]) -> Workspace:
    require_owner(actor, workspace.pk)
    for field, value in changes.items():
        setattr(workspace, field, value)
    workspace.save(update_fields=[*changes, "updated_at"])
    live.announce(workspace.pk)
    return workspace


def lock_workspace(workspace: Workspace) -> None:
    """Take its next turn to change, until the transaction ends. Check the actor's role after this."""
    find(Workspace.objects.select_for_update(no_key=True), workspace.pk, "Workspace")
    live.announce(workspace.pk)


@transaction.atomic
def delete_workspace(*, actor: User, workspace: Workspace) -> None:
    """Its entries in the search index and its attachments are out of reach at once, and swept later."""
    lock_workspace(workspace)
    require_owner(actor, workspace.pk)
    erase_workspace(actor=actor, workspace=workspace)


def erase_workspace(*, actor: User, workspace: Workspace) -> None:
    """For a caller who has locked it, and knows that the actor is an owner or an operator."""
    for prepare in before_erasing:
        prepare(actor, workspace)
    for clear in on_erasing:
        clear(workspace)
    counts = {"pages": workspace.pages.count(), "members": workspace.memberships.count()}
    record("workspace.deleted", actor, workspace.name, workspace=workspace.pk, **counts)
    live.announce(workspace.pk)
    workspace.delete()

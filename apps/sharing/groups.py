"""A workspace's groups. Its owners change them, and its members read them."""

import contextlib

from django.db import transaction
from django.db.models import Prefetch, Q, QuerySet

from apps.accounts.models import User
from apps.core.errors import Conflict, NotFound
from apps.core.ids import is_ulid
from apps.core.lookup import find
from apps.sharing import requests
from apps.things import live
from apps.things.models import Grant
from apps.things.services import changing_access
from apps.workspaces.access import require_owner
from apps.workspaces.members import members_of, record_change
from apps.workspaces.models import Group, GroupMember, Membership, Workspace
from apps.workspaces.services import lock_workspace


def groups_of(workspace: Workspace) -> QuerySet[Group]:
    seats = GroupMember.objects.select_related("membership__user").order_by("membership__created_at", "pk")
    return workspace.groups.order_by("name", "pk").prefetch_related(Prefetch("members", seats))


@transaction.atomic
def create_group(*, actor: User, workspace: Workspace, name: str) -> Group:
    lock_workspace(workspace)
    require_owner(actor, workspace.pk)
    _require_free(workspace.groups.all(), name)
    record_change("group.created", actor, workspace, name)
    return workspace.groups.create(name=name)


@transaction.atomic
def rename_group(*, actor: User, group: Group, name: str) -> None:
    _hold(actor, group)
    _require_free(group.workspace.groups.exclude(pk=group.pk), name)
    record_change("group.renamed", actor, group.workspace, name, before=group.name)
    group.name = name
    group.save(update_fields=["name"])


@transaction.atomic
def delete_group(*, actor: User, group: Group) -> None:
    """Its members lose what was shared with it."""
    _hold(actor, group)
    _withdraw(Grant.objects.filter(group=group))
    record_change("group.deleted", actor, group.workspace, group.name)
    group.delete()


@transaction.atomic
def add_to_group(*, actor: User, group: Group, user_id: str) -> None:
    _hold(actor, group)
    member = _member(group, user_id)
    if group.members.get_or_create(membership=member)[1]:
        record_change("group.member_added", actor, group.workspace, member.user.email, group=group.name)
        requests.answer(actor, [user_id])
        live.announce_to([user_id])


@transaction.atomic
def remove_from_group(*, actor: User, group: Group, user_id: str) -> None:
    _hold(actor, group)
    member = _member(group, user_id)
    if group.members.filter(membership=member).delete()[0]:
        record_change("group.member_removed", actor, group.workspace, member.user.email, group=group.name)
        live.announce_to([user_id])


def workspace_erased(workspace: Workspace) -> None:
    _withdraw(Grant.objects.filter(Q(workspace=workspace) | Q(group__workspace=workspace)))


def _withdraw(grants: QuerySet[Grant]) -> None:
    """A cascade would tell nobody, and leave behind what rooms derive from their grants."""
    for address in sorted(set(grants.values_list("thing", flat=True))):
        with contextlib.suppress(NotFound), changing_access(address):  # It may have gone meanwhile.
            grants.filter(thing=address).delete()


def _hold(actor: User, group: Group) -> None:
    lock_workspace(group.workspace)
    require_owner(actor, group.workspace_id)
    find(Group.objects.all(), group.pk, "Group")


def _require_free(others: QuerySet[Group], name: str) -> None:
    if name.casefold() in (other.name.casefold() for other in others):
        raise Conflict(f"There is a group named “{name}” already")


def _member(group: Group, user_id: str) -> Membership:
    for member in members_of(group.workspace_id).filter(user=user_id) if is_ulid(user_id) else ():
        return member
    raise NotFound("Only a member of the workspace can be in its groups")

from functools import partial

from apps.accounts.deletion import Handover, Loss, Plan, planners
from apps.accounts.models import User
from apps.core.roles import Role
from apps.workspaces.members import close_ways_back, members_of, record_change
from apps.workspaces.models import Membership, Workspace
from apps.workspaces.services import erase_workspace, lock_workspace
from apps.workspaces.succession import successor


def workspace_loss(actor: User, workspace: Workspace, note: str) -> Loss:
    return Loss(workspace, partial(erase_workspace, actor=actor, workspace=workspace), note=note)


def _plan(plan: Plan) -> None:
    joined = Membership.objects.filter(user__in=plan.accounts).values("workspace")
    for workspace in plan.hold(Workspace.objects.filter(pk__in=joined)):
        members = list(members_of(workspace.pk))
        leaving = [member for member in members if member.user in plan.accounts]
        staying = [member for member in members if member not in leaving]
        if not staying:
            plan.losses.append(workspace_loss(plan.actor, workspace, "It has no other members."))
            continue
        plan.preparations += [partial(_remove, plan.actor, member) for member in leaving]
        if any(member.role == Role.OWNER for member in leaving):
            candidates = [member.user for member in staying]
            give = partial(_give, plan.actor, workspace)
            plan.handovers.append(Handover(workspace, successor(staying), candidates, give))


def _remove(actor: User, member: Membership) -> None:
    lock_workspace(member.workspace)
    close_ways_back(member, Role.values)
    record_change("member.removed", actor, member.workspace, member.user.email, role=member.role)


def _give(actor: User, workspace: Workspace, heir: User) -> None:
    workspace.memberships.filter(user=heir).update(role=Role.OWNER)
    record_change("workspace.handed_over", actor, workspace, heir.email)


planners.append(_plan)

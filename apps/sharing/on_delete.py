from django.db.models import Q

from apps.accounts.deletion import Plan, planners
from apps.core.templatetags.ui import counted
from apps.sharing.models import Invitation
from apps.things.kinds import by_kind
from apps.workspaces.models import Workspace


def _plan(plan: Plan) -> None:
    joined = Workspace.objects.filter(memberships__user__in=plan.accounts)
    open_links = Q(email="", thing__in=[workspace.address for workspace in joined])
    closing = Invitation.objects.filter(Q(created_by__in=plan.accounts) | open_links)
    closing = closing.exclude(thing__in=[workspace.address for workspace in plan.going(Workspace)])
    for kind, keys in by_kind(closing.values_list("thing", flat=True)):
        count = closing.filter(thing__in=[kind.address(key) for key in keys]).count()
        which = ": those that they made, and open links" if kind.name == "workspace" else ", which they made"
        plan.notes.append(f"Withdraws {counted(count, 'invitation')} to {kind.noun}s{which}.")


planners.append(_plan)

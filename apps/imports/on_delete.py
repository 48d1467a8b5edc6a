from apps.accounts.deletion import Plan, planners
from apps.imports.models import Import
from apps.jobs.models import ACTIVE


def _plan(plan: Plan) -> None:
    """An unfinished import has unseen pages that only it knows of."""
    for job in Import.objects.filter(owner__in=plan.accounts, status__in=ACTIVE).select_related("owner"):
        plan.obstacles.append(f"{job.owner} is importing {job}. Wait for it, or cancel it under Imports.")


planners.append(_plan)

"""The admin's history of each object loses an operator's edits with their account, so the log takes them."""

from functools import partial

from django.contrib.admin.models import LogEntry

from apps.accounts.deletion import Plan, planners
from apps.accounts.models import User
from apps.audit.models import Record, Via


def _plan(plan: Plan) -> None:
    plan.preparations += [partial(_keep_admin_history, account) for account in plan.accounts]


def _keep_admin_history(account: User) -> None:
    Record.objects.bulk_create(
        Record(
            created_at=entry.action_time,
            action="admin.edited",
            actor_id=account.pk,
            actor_email=account.email,
            via=Via.ADMIN,
            subject=entry.object_repr,
            details={"kind": str(entry.content_type), "id": entry.object_id, "change": str(entry)},
        )
        for entry in LogEntry.objects.filter(user=account).select_related("content_type")
    )


planners.append(_plan)

from functools import partial

from django.db.models import Exists, OuterRef, QuerySet, Value
from django.db.models.functions import Concat

from apps.accounts.deletion import Contents, Handover, Loss, Plan, contents, planners
from apps.accounts.models import User
from apps.audit.log import record
from apps.core.roles import Role
from apps.lists import live
from apps.lists.models import List, Row
from apps.lists.searching import move_entries
from apps.lists.services.lists import erase_list, purge_list
from apps.sharing.succession import heirs_of
from apps.things.models import Grant
from apps.things.services import give


def _is_shared() -> Exists:
    grants = Grant.objects.filter(thing=Concat(Value("/list/"), OuterRef("pk")))
    return Exists(grants.exclude(user=OuterRef("owner")))


def _private(account: User) -> QuerySet[List]:
    return List.objects.filter(~_is_shared(), owner=account, staged=False)


def _plan(plan: Plan) -> None:
    kept = List.objects.filter(owner__in=plan.accounts)
    tables = plan.hold(kept)
    shared = set(kept.filter(_is_shared()).values_list("pk", flat=True))
    for table in tables:
        if table.pk in shared:
            _plan_shared(plan, table)
        else:
            plan.preparations.append(partial(erase_list, table))


def _plan_shared(plan: Plan, table: List) -> None:
    heir, candidates = heirs_of(plan, table.address)
    if candidates:
        plan.handovers.append(Handover(table, heir, candidates, partial(_give, plan.actor, table)))
    else:
        plan.losses.append(
            Loss(table, partial(purge_list, plan.actor, table), note="Nobody else can open it.")
        )


def _give(actor: User, table: List, heir: User) -> None:
    move_entries(table, heir)
    table.owner, table.folder = heir, None
    table.save(update_fields=["owner", "folder"])
    give(table.address, Role.OWNER, user=heir)
    record("list.handed_over", actor, heir.email, id=table.pk, name=table.title)
    live.announce_heading(table)


contents += [
    Contents(User, "list", _private),
    Contents(User, "list row", lambda account: Row.objects.filter(list__in=_private(account))),
    Contents(List, "row", lambda table: table.rows.all()),
]
planners.append(_plan)

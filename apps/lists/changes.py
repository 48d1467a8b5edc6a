from apps.accounts.models import User
from apps.core.prepared import Prepared
from apps.home.changes import LATEST_COUNT, Change, Changing
from apps.lists.access import lists_of
from apps.lists.models import List

FIELDS = ("pk", "updated_at", "updated_by")

_latest = Prepared(
    lambda user_id: lists_of(user_id).order_by("-updated_at").values_list(*FIELDS)[:LATEST_COUNT]
)


class ListChanges(Changing):
    icon = "table-2"

    def last_change(self, key: str) -> Change | None:
        return next((Change(*row) for row in List.objects.filter(pk=key).values_list(*FIELDS)), None)

    def latest_changes(self, actor: User, workspace_id: str) -> list[Change]:
        return [Change(*row) for row in _latest(actor.pk)]

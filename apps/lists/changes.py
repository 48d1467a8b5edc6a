from apps.home.changes import Change, Changing
from apps.lists.models import List

FIELDS = ("pk", "updated_at", "updated_by")


class ListChanges(Changing):
    def last_change(self, key: str) -> Change | None:
        return next((Change(*row) for row in List.objects.filter(pk=key).values_list(*FIELDS)), None)

from apps.core.prepared import Prepared
from apps.home.changes import Change, Changing
from apps.pages.models import Page

FIELDS = ("pk", "updated_at", "updated_by")

_last = Prepared(lambda pk: Page.objects.filter(pk=pk).values_list(*FIELDS))


class PageChanges(Changing):
    def last_change(self, key: str) -> Change | None:
        return next(map(Change._make, _last(key)), None)

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.prepared import Prepared
from apps.home.changes import LATEST_COUNT, Change, Changing
from apps.pages.access import held_as_guest, visible_pages
from apps.pages.models import Inheritance, Page

FIELDS = ("pk", "updated_at", "updated_by")

_last = Prepared(lambda pk: Page.objects.filter(pk=pk).values_list(*FIELDS))


def _latest(pages: QuerySet[Page]) -> QuerySet:
    return pages.order_by("-updated_at").values_list(*FIELDS)[:LATEST_COUNT]


_in_workspace = Prepared(lambda user_id, pk: _latest(visible_pages(user_id).filter(workspace=pk)))


@Prepared
def _as_guest(user_id: str) -> QuerySet:
    """Found from the grants, so that the size of the other workspace makes no difference."""
    below = Inheritance.objects.filter(source__in=held_as_guest(user_id).values("thing")).values("page")
    return _latest(Page.objects.filter(pk__in=below, trashed_at=None))


class PageChanges(Changing):
    icon = "file-text"

    def last_change(self, key: str) -> Change | None:
        return next(map(Change._make, _last(key)), None)

    def latest_changes(self, actor: User, workspace_id: str) -> list[Change]:
        changes = map(Change._make, [*_in_workspace(actor.pk, workspace_id), *_as_guest(actor.pk)])
        return sorted(changes, key=lambda change: change.at, reverse=True)[:LATEST_COUNT]

"""What outlasts a page's restore: the base of an open editor's next save."""

import zlib

from django.db.models import QuerySet

from apps.backups.format.table import Scope
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.restorer import Restorer
from apps.core import jsontext
from apps.core.errors import Invalid
from apps.pages.backup.placing import Placing
from apps.pages.marks import viewed_pages
from apps.pages.models import Page, PageRevision
from apps.pages.services import live, row_pages
from apps.pages.services.revisions import STATE_FIELDS, state_of

#: How many of the pages last seen, and of those last changed, are taken to be open in an editor.
MAYBE_OPEN = 50


class PageRestorer(Restorer):
    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.placing = Placing(plan)

    def before_swap(self) -> None:
        self.bases = _merge_bases(self.plan, self.scope)
        self.placing.before_swap()

    def after_swap(self) -> None:
        self.placing.after_swap()
        for table in row_pages.lists_with_pages().filter(pk__in=self.scope.keys("lists")):
            if row_pages.strays(table).exists():
                raise Invalid(
                    f"data.pages: A page of the list “{table.title}” is that of another list's row."
                )
            row_pages.rebuild(table)
        PageRevision.objects.bulk_create(self.bases)

    def settle(self) -> None:
        maybe_open = Page.objects.filter(pk__in=[base.page_id for base in self.bases])
        for workspace_id in set(maybe_open.values_list("workspace", flat=True)):
            pages = maybe_open.filter(workspace=workspace_id).only("updated_at", "revision")
            live.announce(workspace_id, pages, *STATE_FIELDS)


def _is_restored(plan: Plan, page_id: str) -> bool:
    return page_id in plan.index["pages"] and plan.new_id(page_id) == page_id


def _merge_bases(plan: Plan, going: Scope) -> list[PageRevision]:
    """With these, an open editor's next save adds only its own change to the restored text."""
    pages: QuerySet[Page] = going.rows("pages")
    seen = viewed_pages(plan.actor).values_list("page_id", flat=True)
    changed = pages.order_by("-updated_at").values_list("pk", flat=True)
    wanted = [pk for pk in {*seen[:MAYBE_OPEN], *changed[:MAYBE_OPEN]} if _is_restored(plan, pk)]
    return [
        PageRevision(
            page_id=page.pk,
            number=page.revision,
            editor_id=page.editor_id,
            save_number=page.save_number,
            settled=True,
            state=zlib.compress(jsontext.dumps(state_of(page)), 1),
        )
        for page in pages.filter(pk__in=wanted).iterator(chunk_size=10)
    ]

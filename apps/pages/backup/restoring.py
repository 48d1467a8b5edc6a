"""What outlasts a page's restore: its public link, and the base of an open editor's next save."""

import zlib

from django.db.models import QuerySet

from apps.backups.format.table import Scope
from apps.backups.restoring.plan import Plan
from apps.backups.restoring.restorer import Restorer
from apps.core import jsontext
from apps.pages.models import Page, PageRevision, RecentView, Share
from apps.pages.services import live
from apps.pages.services.revisions import STATE_FIELDS, state_of

#: How many of the pages last seen, and of those last changed, are taken to be open in an editor.
MAYBE_OPEN = 50


class PageRestorer(Restorer):
    def before_swap(self) -> None:
        self.shares = _staying_shares(self.plan, self.scope)
        self.bases = _merge_bases(self.plan, self.scope)

    def after_swap(self) -> None:
        Share.objects.bulk_create(self.shares)
        PageRevision.objects.bulk_create(self.bases)
        self.plan.stats["publicShares"] = len(self.shares)

    def settle(self) -> None:
        maybe_open = Page.objects.filter(pk__in=[base.page_id for base in self.bases])
        for workspace_id in self.scope.rows("workspaces").values_list("pk", flat=True):
            pages = maybe_open.filter(workspace=workspace_id).only("updated_at", "revision")
            live.announce(workspace_id, pages, *STATE_FIELDS)


def _is_restored(plan: Plan, page_id: str) -> bool:
    return page_id in plan.index["pages"] and plan.new_id(page_id) == page_id


def _staying_shares(plan: Plan, going: Scope) -> list[Share]:
    """A file opens no link and widens none: its owner may have closed or narrowed it since."""
    staying, in_file = [], plan.index["publicShares"]
    for share in going.rows("publicShares").filter(page__trashed_at=None, password_hash=""):
        then = in_file.get(share.pk, {})
        same = then.get("page_id") == share.page_id and _is_restored(plan, share.page_id)
        if same and not then["password_hash"] and not share.expired:
            share.allow_editing &= then["allow_editing"]
            staying.append(share)
    if closed := len(in_file) - len(staying):
        links = "1 share link is" if closed == 1 else f"{closed} share links are"
        plan.warnings.append(f"{links} switched off. Share the page again to get a new link.")
    return staying


def _merge_bases(plan: Plan, going: Scope) -> list[PageRevision]:
    """With these, an open editor's next save adds only its own change to the restored text."""
    pages: QuerySet[Page] = going.rows("pages")
    seen = RecentView.objects.filter(user=plan.actor).order_by("-viewed_at").values_list("page", flat=True)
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

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.lookup import find
from apps.pages.models import Page
from apps.pages.searching import entries_of
from apps.pages.services import live, revisions, tree
from apps.workspaces.access import require_editor
from apps.workspaces.models import Workspace


def trashed_pages(workspace: Workspace) -> QuerySet[Page]:
    """The pages that were chosen for the trash, without the subpages that went along."""
    return workspace.pages.filter(trashed_at__isnull=False, trashed_with=F("id")).defer("content")


@transaction.atomic
def trash_page(*, actor: User, page: Page, if_match: frozenset[int] | None = None) -> None:
    require_editor(actor, page.workspace_id)
    tree.lock_tree(page.workspace_id)
    page = revisions.lock_page(page, if_match)
    going = tree.subtree(page).filter(trashed_at=None)
    entries_of(page.workspace_id, going).update(hidden=True)
    going.update(trashed_at=timezone.now(), trashed_with=page.pk)
    live.page_changed(page, "trashed")


@transaction.atomic
def restore_page(*, actor: User, page: Page) -> Page:
    """Bring back the page and what was trashed with it, under its nearest live ancestor."""
    page = _hold(actor, page)
    if page.trashed_at is None:
        return page
    live_ancestors = Page.objects.filter(pk__in=page.ancestor_ids, trashed_at=None).only("path", "depth")
    parent = live_ancestors.order_by("-depth").first()
    parent_id = parent.pk if parent else None
    if parent_id != page.parent_id:
        tree.place(page, parent, tree.next_position(page.workspace_id, parent_id))
    returning = tree.subtree(page).filter(trashed_with=page.trashed_with)
    entries_of(page.workspace_id, returning).update(hidden=False)
    returning.update(trashed_at=None, trashed_with="")
    record("page.restored", actor, page, id=page.pk)
    page.trashed_at, page.trashed_with = None, ""
    live.page_changed(page, "trashed")
    return page


@transaction.atomic
def delete_page(*, actor: User, page: Page, if_match: frozenset[int] | None = None) -> None:
    """Delete a page, live or trashed, and all below it, for good."""
    page = _hold(actor, page)
    revisions.require_match(page, if_match)
    count = _erase(page.workspace_id, tree.subtree(page))
    record("page.deleted", actor, page, id=page.pk, pages=count)
    live.page_changed(page, "trashed")


@transaction.atomic
def empty_trash(*, actor: User, workspace: Workspace) -> None:
    require_editor(actor, workspace.pk)
    tree.lock_tree(workspace.pk)
    count = _erase(workspace.pk, Page.objects.filter(workspace=workspace, trashed_at__isnull=False))
    record("trash.emptied", actor, workspace, id=workspace.pk, pages=count)


def _erase(workspace_id: str, pages: QuerySet[Page]) -> int:
    entries_of(workspace_id, pages).delete()
    return pages.only("pk").delete()[1].get(Page._meta.label, 0)


def _hold(actor: User, page: Page) -> Page:
    require_editor(actor, page.workspace_id)
    tree.lock_tree(page.workspace_id)
    return find(Page.objects.select_for_update(no_key=True), page.pk, "Page")

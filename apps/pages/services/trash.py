from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from apps.accounts.models import User
from apps.audit.log import record
from apps.core.lookup import find
from apps.core.roles import Role
from apps.pages.access import open_to, require_editor
from apps.pages.models import Page
from apps.pages.searching import entries_of
from apps.pages.services import inheritance, live, revisions, trash_items, tree
from apps.things.orphans import forget
from apps.trash.models import Item
from apps.workspaces import access as workspaces
from apps.workspaces.models import Workspace


@transaction.atomic
def trash_page(*, actor: User, page: Page, if_match: frozenset[int] | None = None) -> Item:
    require_editor(actor, tree.hold(page.pk))
    page = revisions.lock_page(page, if_match)
    going = tree.subtree(page).filter(trashed_at=None)
    entries_of(page.home_id, going).update(hidden=True)
    going.update(trashed_at=timezone.now(), trashed_with=page.pk)
    trash_items.refresh(page, actor)
    live.subtree_changed(page)
    live.page_changed(page, "trashed")
    return Item.objects.get(type="page", key=page.pk)


@transaction.atomic
def restore_page(*, actor: User, page: Page) -> Page:
    """Bring back the page and what was trashed with it, under its nearest live ancestor."""
    page = _hold(actor, page)
    if page.trashed_at is None:
        return page
    live_ancestors = Page.objects.filter(pk__in=page.ancestor_ids, trashed_at=None).defer("content")
    parent = live_ancestors.order_by("-depth").first()
    parent_id = parent.pk if parent else None
    if parent_id != page.parent_id:
        tree.lift(page, parent)
    returning = tree.subtree(page).filter(trashed_with=page.trashed_with)
    entries_of(page.home_id, returning).update(hidden=False)
    returning.update(trashed_at=None, trashed_with="")
    trash_items.refresh(page)
    record("page.restored", actor, page, id=page.pk)
    page.trashed_at, page.trashed_with = None, ""
    live.subtree_changed(page)
    live.page_changed(page, "trashed")
    return page


@transaction.atomic
def delete_page(*, actor: User, page: Page, if_match: frozenset[int] | None = None) -> None:
    """Delete a page, live or trashed, and all below it, for good. What the actor may not edit is spared."""
    page = _hold(actor, page)
    revisions.require_match(page, if_match)
    record("page.deleted", actor, page, id=page.pk, pages=erase_subtree(actor, page))


@transaction.atomic
def purge_page(*, actor: User, page: Page) -> None:
    """The same for an item of the trash. A subpage that was trashed by itself is another item, and stays."""
    page = _hold(actor, page)
    tree.spare(tree.subtree(page).filter(trashed_with=F("id")).exclude(pk=page.pk).defer("content"), page)
    delete_page(actor=actor, page=page)


def erase_subtree(actor: User, page: Page) -> int:
    """The caller holds the tree's lock. Gives the number of pages that went."""
    live.subtree_changed(page)
    live.page_changed(page, "trashed")
    tree.spare(inheritance.restricted_among(tree.subtree(page)).exclude(open_to(actor, Role.EDITOR)), page)
    return erase_pages(page.home_id, tree.subtree(page))


@transaction.atomic
def empty_trash(*, actor: User, workspace: Workspace) -> None:
    """Of the pages that the actor may edit. Other people's stay in their trash."""
    workspaces.require_editor(actor, workspace.pk)
    tree.lock_tree(workspace.pk)
    trashed = Page.objects.filter(workspace=workspace, trashed_at__isnull=False)
    going = trashed.filter(open_to(actor, Role.EDITOR))
    for page_id in list(
        trashed.filter(parent__in=going).exclude(pk__in=going).order_by("depth").values_list("pk", flat=True)
    ):
        page = trashed.defer("content").get(pk=page_id)
        above = Page.objects.filter(pk__in=page.ancestor_ids).exclude(pk__in=going).defer("content")
        tree.trash_apart(page)
        tree.lift(page, above.order_by("-depth").first())
    count = erase_pages(workspace.pk, going)
    record("trash.emptied", actor, workspace, id=workspace.pk, pages=count)


def erase_pages(home_id: str, pages: QuerySet[Page]) -> int:
    addresses = [f"/page/{page_id}" for page_id in pages.values_list("pk", flat=True)]
    entries_of(home_id, pages).delete()
    pages.only("pk").delete()
    forget(addresses)
    return len(addresses)


def _hold(actor: User, page: Page) -> Page:
    require_editor(actor, tree.hold(page.pk))
    return find(Page.objects.select_for_update(no_key=True), page.pk, "Page")

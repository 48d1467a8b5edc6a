"""Where pages are: creating, moving and ordering them."""

from typing import Any

from django.db import transaction
from django.db.models import F, Max, QuerySet, TextField, Value
from django.db.models.functions import Concat, Substr

from apps.accounts.models import User
from apps.core.bulk import insert
from apps.core.errors import Invalid, NotFound
from apps.core.ids import is_ulid
from apps.core.prepared import Prepared
from apps.core.trees import check_depth, subtree_ids
from apps.pages.access import visible_pages
from apps.pages.models import Page
from apps.pages.searching import index_pages
from apps.pages.services import attaching, live, revisions
from apps.workspaces.access import require_editor
from apps.workspaces.models import Workspace

_locked_workspace = Prepared(
    lambda pk: Workspace.objects.select_for_update(no_key=True).filter(pk=pk).values_list("pk")
)
_live_page = Prepared(
    lambda workspace_id, pk: Page.objects.filter(pk=pk, workspace=workspace_id, trashed_at=None).only(
        "path", "depth"
    )
)
_last_child = Prepared(
    lambda parent_id: siblings("", parent_id).order_by("-position").values_list("position")[:1]
)
_last_at_top = Prepared(lambda pk: siblings(pk, None).order_by("-position").values_list("position")[:1])


class UnknownParent(NotFound):
    def __init__(self) -> None:
        super().__init__("Parent page not found in this workspace")


def lock_tree(workspace_id: str) -> None:
    """One structural change at a time: two opposite moves would each pass the cycle check."""
    _locked_workspace(workspace_id)


def subtree(page: Page) -> QuerySet[Page]:
    return Page.objects.filter(pk__in=subtree_ids(page))


def siblings(workspace_id: str, parent_id: str | None) -> QuerySet[Page]:
    if parent_id:
        return Page.objects.filter(parent_id=parent_id)
    return Page.objects.filter(workspace_id=workspace_id, parent=None)


def below(parent: Page | None) -> tuple[str, int]:
    """The path and depth of a parent's children."""
    return (parent.path_below, parent.depth + 1) if parent else ("", 0)


def free_position(workspace_id: str, parent_id: str | None, position: int) -> None:
    siblings(workspace_id, parent_id).filter(position__gte=position).update(position=F("position") + 1)


def next_position(workspace_id: str, parent_id: str | None) -> int:
    last = _last_child.first(parent_id) if parent_id else _last_at_top.first(workspace_id)
    return last[0] + 1 if last else 0


@transaction.atomic
def create_page(*, actor: User, workspace: Workspace, parent_id: str | None = None, **fields: Any) -> Page:
    require_editor(actor, workspace.pk)
    lock_tree(workspace.pk)
    parent = live_parent(workspace.pk, parent_id)
    path, depth = below(parent)
    check_depth(depth, "Pages")
    page = Page(workspace=workspace, parent=parent, path=path, depth=depth, created_by=actor, **fields)
    page.position = next_position(workspace.pk, page.parent_id)
    page.updated_by, page.updated_at = actor, page.created_at
    insert(page)
    index_pages([page])
    attaching.adopt(actor=actor, page=page, attachment_ids=attaching.shown_in(page))
    live.page_changed(page, "place")
    return page


@transaction.atomic
def move_page(
    *,
    actor: User,
    page: Page,
    parent_id: str | None,
    before_id: str | None = None,
    if_match: frozenset[int] | None = None,
) -> Page:
    """Move a page and its subtree to the end of a parent's children, or to just before one of them."""
    require_editor(actor, page.workspace_id)
    lock_tree(page.workspace_id)
    page = revisions.lock_page(page, if_match)
    parent = live_parent(page.workspace_id, parent_id)
    if parent and page.pk in (parent.pk, *parent.ancestor_ids):
        raise Invalid("A page cannot be moved into itself or one of its subpages (circular reference)")
    place(page, parent, _make_room(page.workspace_id, parent_id, before_id))
    revisions.advance(page)
    page.save(update_fields=revisions.REVISION_FIELDS)
    live.page_changed(page, "place")
    return page


def place(page: Page, parent: Page | None, position: int) -> None:
    """Hang the page under `parent`. The caller holds the tree's lock."""
    path, depth = below(parent)
    if path != page.path:
        deeper = depth - page.depth
        if deeper > 0:
            check_depth(subtree(page).aggregate(deepest=Max("depth"))["deepest"] + deeper, "Pages")
        new_path = Concat(Value(path), Substr("path", len(page.path) + 1), output_field=TextField())
        subtree(page).update(path=new_path, depth=F("depth") + deeper)
    page.parent, page.path, page.depth, page.position = parent, path, depth, position
    page.save(update_fields=["parent", "position"])


@transaction.atomic
def reorder_pages(*, actor: User, page_ids: list[str]) -> None:
    """The pages come first among their siblings, in this order. Those left out follow in theirs."""
    if len(set(page_ids)) != len(page_ids):
        raise Invalid("pageIds: A page is listed twice.")
    if not page_ids:
        return
    listed = visible_pages(actor).filter(pk__in=list(filter(is_ulid, page_ids)))
    places = list(listed.values_list("workspace_id", "parent_id"))
    if len(places) != len(page_ids):
        raise NotFound("Page not found")
    workspace_id, parent_id = places[0]
    require_editor(actor, workspace_id)
    lock_tree(workspace_id)
    current = dict(siblings(workspace_id, parent_id).order_by("position", "id").values_list("id", "position"))
    if not current.keys() >= set(page_ids):
        raise Invalid("pageIds: The pages must all have the same parent.")
    order = enumerate(dict.fromkeys([*page_ids, *current]))
    moved = [Page(pk=pk, position=position) for position, pk in order if current[pk] != position]
    Page.objects.bulk_update(moved, ["position"], batch_size=250)
    live.announce(workspace_id, listed.only("revision", "updated_at"), "place")


def live_parent(workspace_id: str, parent_id: str | None) -> Page | None:
    if parent_id is None:
        return None
    if is_ulid(parent_id) and (parent := _live_page.first(workspace_id, parent_id)):
        return parent
    raise UnknownParent


def _make_room(workspace_id: str, parent_id: str | None, before_id: str | None) -> int:
    if before_id is None:
        return next_position(workspace_id, parent_id)
    position = (
        siblings(workspace_id, parent_id).filter(pk=before_id).values_list("position", flat=True).first()
    )
    if position is None:
        raise Invalid("The page to move before is not a child of that parent")
    free_position(workspace_id, parent_id, position)
    return position

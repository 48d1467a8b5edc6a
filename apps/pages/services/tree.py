"""Where pages are: creating, placing and ordering them."""

from typing import Any

from django.db import transaction
from django.db.models import F, Max, QuerySet, TextField, Value
from django.db.models.functions import Concat, Substr

from apps.accounts.models import User
from apps.core.bulk import insert
from apps.core.errors import Forbidden, Invalid, NotFound
from apps.core.ids import is_ulid
from apps.core.lookup import find
from apps.core.prepared import Prepared
from apps.core.roles import Role, allows
from apps.core.trees import check_depth, subtree_ids
from apps.pages.access import facts_on, open_to, refuse_row_page, role_on, visible_pages
from apps.pages.models import Page
from apps.pages.searching import index_pages
from apps.pages.services import attaching, inheritance, live, telling, trash_items
from apps.things.access import WORKSPACE, checked
from apps.things.kinds import AccessFacts
from apps.workspaces.access import role_if_member
from apps.workspaces.models import Workspace

STAYS_WITH_ITS_ROW = "cannot be moved, copied, deleted or restored by itself. Do that to the row"

_locked_workspace = Prepared(
    lambda pk: Workspace.objects.select_for_update(no_key=True).filter(pk=pk).values_list("pk")
)
_live_page = Prepared(
    lambda workspace_id, pk: Page.objects.filter(pk=pk, workspace=workspace_id, trashed_at=None).only(
        "workspace_id", "path", "depth", "created_by_id"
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


def hold(page_id: str, also: str | None = None) -> Page:
    """Lock the tree that a page is in now, and another workspace's `also`. Gives the page as it then is."""
    pages = Page.objects.defer("content")
    while True:
        refuse_row_page(page := find(pages, page_id, "Page"), STAYS_WITH_ITS_ROW)
        workspace_id = page.home_id
        for each in sorted(
            {workspace_id, also or workspace_id}
        ):  # In one order, or two moves could deadlock.
            lock_tree(each)
        if (page := find(pages, page_id, "Page")).workspace_id == workspace_id:
            return page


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
def create_page(
    *, actor: User, workspace: Workspace, parent_id: str | None = None, private: bool = False, **fields: Any
) -> Page:
    lock_tree(workspace.pk)
    parent = destination(actor, workspace.pk, parent_id)
    path, depth = below(parent)
    check_depth(depth, "Pages")
    page = Page(workspace=workspace, parent=parent, path=path, depth=depth, created_by=actor, **fields)
    page.position = next_position(workspace.pk, page.parent_id)
    page.updated_by, page.updated_at = actor, page.created_at
    insert(page)
    if private:
        inheritance.make_private(actor, [page.pk])
        inheritance.refresh(page)
    elif parent:
        inheritance.follow_parent(page)
    index_pages([page])
    attaching.adopt(actor=actor, page=page, attachment_ids=attaching.shown_in(page))
    telling.tell_mentioned(actor=actor, page=page)
    live.page_changed(page, "place")
    return page


def place(page: Page, parent: Page | None, position: int) -> None:
    """Hang the page under `parent`. The caller holds the tree's lock."""
    path, depth = below(parent)
    if is_moved := path != page.path:
        deeper = depth - page.depth
        if deeper > 0:
            check_depth(subtree(page).aggregate(deepest=Max("depth"))["deepest"] + deeper, "Pages")
        new_path = Concat(Value(path), Substr("path", len(page.path) + 1), output_field=TextField())
        subtree(page).update(path=new_path, depth=F("depth") + deeper)
    page.parent, page.path, page.depth, page.position = parent, path, depth, position
    page.save(update_fields=["parent", "position"])
    if is_moved:
        inheritance.refresh(page)


def lift(page: Page, ancestor: Page | None) -> None:
    """Hang the page under one of its ancestors, or at the top. The same people can open it afterwards."""
    inheritance.keep_access(page, ancestor)
    place(page, ancestor, next_position(page.home_id, ancestor.pk if ancestor else None))


def trash_apart(page: Page) -> None:
    """A page that went to the trash along with an ancestor is about to be parted from it."""
    if page.trashed_at and page.trashed_with != page.pk:
        who = trash_items.trashed_by(page)
        subtree(page).filter(trashed_with=page.trashed_with).update(trashed_with=page.pk)
        trash_items.refresh(page, who)
        page.trashed_with = page.pk


def spare(pages: QuerySet[Page], going: Page) -> None:
    """Lift these, with what is below them, out of a subtree that is about to go."""
    lifted: set[str] = set()
    for page in pages.order_by("depth", "position"):
        if lifted.isdisjoint(page.ancestor_ids):
            lifted.add(page.pk)
            trash_apart(page)
            lift(page, going.parent)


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
    refuse_row_page(Page(workspace_id=workspace_id), STAYS_WITH_ITS_ROW)
    lock_tree(workspace_id)
    require_room(actor, workspace_id, parent_id)
    if listed.exclude(open_to(actor, Role.EDITOR)).exists():
        raise Forbidden("pageIds: You can read one of these pages but not change it. Leave it out.")
    current = dict(siblings(workspace_id, parent_id).order_by("position", "id").values_list("id", "position"))
    if not current.keys() >= set(page_ids):
        raise Invalid("pageIds: The pages must all have the same parent.")
    order = enumerate(dict.fromkeys([*page_ids, *current]))
    moved = [Page(pk=pk, position=position) for position, pk in order if current[pk] != position]
    Page.objects.bulk_update(moved, ["position"], batch_size=250)
    live.announce(workspace_id, listed.only("revision", "updated_at"), "place")


def facts_below(workspace_id: str, parent: Page | None) -> AccessFacts:
    """What a page inherits there."""
    return AccessFacts(facts_on(parent).sources if parent else [WORKSPACE + workspace_id])


def destination(actor: User, workspace_id: str, parent_id: str | None) -> Page | None:
    """The live parent, or None for the top, under which the actor may put a page."""
    if parent_id is None:
        if not allows(role_if_member(actor, workspace_id), Role.EDITOR):
            raise Forbidden("You cannot add pages at the top of this workspace")
        return None
    parent = _live_page.first(workspace_id, parent_id) if is_ulid(parent_id) else None
    if not (role := parent and role_on(actor, parent)):
        raise UnknownParent
    checked(role, Role.EDITOR, "page")
    return parent


def require_room(actor: User, workspace_id: str, parent_id: str | None) -> Page | None:
    """For the place of a page that the actor can see, though perhaps not its parent."""
    try:
        return destination(actor, workspace_id, parent_id)
    except UnknownParent as error:
        raise Forbidden("You cannot add or arrange pages beside this one") from error


def make_room(workspace_id: str, parent_id: str | None, before_id: str | None) -> int:
    if before_id is None:
        return next_position(workspace_id, parent_id)
    position = (
        siblings(workspace_id, parent_id).filter(pk=before_id).values_list("position", flat=True).first()
    )
    if position is None:
        raise Invalid("The page to move before is not a child of that parent")
    free_position(workspace_id, parent_id, position)
    return position

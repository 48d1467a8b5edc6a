"""Moving a page, also to another workspace, and what that does to who can open it."""

from dataclasses import dataclass

from django.db import transaction
from django.db.models import Case, QuerySet, Value, When

from apps.accounts.models import User
from apps.audit.log import record
from apps.comments.models import Thread
from apps.comments.searching import index_threads
from apps.core.errors import Forbidden, Invalid
from apps.core.roles import Role, allows, highest
from apps.pages.access import facts_on, open_to, refuse_row_page
from apps.pages.models import Page, PageTag, Tag
from apps.pages.searching import move_entries
from apps.pages.services import inheritance, live, revisions, tree
from apps.things.access import checked, people_given, role_given
from apps.things.addresses import addresses_of
from apps.things.kinds import AccessFacts
from apps.workspaces.access import access_workspace


@dataclass(frozen=True)
class Change:
    """One person's role on a page, before and after a move."""

    user_id: str
    before: str | None
    after: str | None

    @property
    def is_gain(self) -> bool:
        return highest([self.before, self.after]) == self.after


@transaction.atomic
def move_page(
    *,
    actor: User,
    page: Page,
    parent_id: str | None,
    before_id: str | None = None,
    to_workspace_id: str | None = None,
    if_match: frozenset[int] | None = None,
) -> Page:
    """Move a page and its subtree to the end of a parent's children, or to just before one of them."""
    tree.hold(page.pk, also=to_workspace_id and access_workspace(actor, to_workspace_id).pk)
    page = revisions.lock_page(page)
    workspace_id, parent = _allowed_place(actor, page, parent_id, to_workspace_id)
    revisions.require_match(page, if_match)
    position = tree.make_room(workspace_id, parent_id, before_id)
    live.subtree_changed(page)
    if workspace_id == page.workspace_id:
        tree.place(page, parent, position)
    else:
        record("page.moved", actor, page, id=page.pk, workspace=workspace_id, before=page.workspace_id)
        carry_over(page, owner=actor, workspace_id=workspace_id, parent=parent, position=position)
    revisions.advance(page)
    page.save(update_fields=revisions.REVISION_FIELDS)
    live.subtree_changed(page)
    live.page_changed(page, "place")
    return page


def preview_move(
    *, actor: User, page: Page, parent_id: str | None, to_workspace_id: str | None = None
) -> list[Change]:
    """Whose role on the page would change. It refuses what the move would refuse."""
    workspace_id, parent = _allowed_place(actor, page, parent_id, to_workspace_id)
    before, after = people_given(facts_on(page)), people_given(_facts_at(page, workspace_id, parent))
    changes = (Change(each, before.get(each), after.get(each)) for each in before | after)
    return [change for change in changes if change.before != change.after]


def _allowed_place(
    actor: User, page: Page, parent_id: str | None, to_workspace_id: str | None
) -> tuple[str, Page | None]:
    refuse_row_page(page, tree.STAYS_WITH_ITS_ROW)
    now = facts_on(page)
    role = checked(role_given(actor, now), Role.EDITOR, "page")
    workspace_id = access_workspace(actor, to_workspace_id).pk if to_workspace_id else page.home_id
    parent = tree.destination(actor, workspace_id, parent_id)
    if parent and page.pk in (parent.pk, *parent.ancestor_ids):
        raise Invalid("A page cannot be moved into itself or one of its subpages (circular reference)")
    if role != Role.OWNER:
        then = _facts_at(page, workspace_id, parent)
        stays_within = workspace_id == page.workspace_id and then.sources[-1] == now.sources[-1]
        if not (stays_within and role_given(actor, then) == role and _edits_parent(actor, page)):
            raise Forbidden("This move would change who has access, which only an owner of the page can do")
    return workspace_id, parent


def _edits_parent(actor: User, page: Page) -> bool:
    return allows(role_given(actor, tree.facts_below(page.home_id, page.parent)), Role.EDITOR)


def _facts_at(page: Page, workspace_id: str, parent: Page | None) -> AccessFacts:
    now = facts_on(page)
    if now.sources[-1] == page.address:
        return now
    return now._replace(sources=[page.address, *tree.facts_below(workspace_id, parent).sources])


def carry_over(page: Page, *, owner: User, workspace_id: str, parent: Page | None, position: int) -> None:
    """To another workspace, with both trees locked. Restricted subpages that are not the owner's stay."""
    below = inheritance.restricted_among(tree.subtree(page).exclude(pk=page.pk))
    tree.spare(below.exclude(open_to(owner, Role.OWNER)), page)
    tree.place(page, parent, position)
    going = tree.subtree(page)
    move_entries(going, page.home_id, workspace_id)
    going.update(workspace_id=workspace_id)
    inheritance.place_grants(going)
    index_threads(Thread.objects.filter(thing__in=addresses_of("page", going)))
    _carry_tags(PageTag.objects.filter(page__in=going), workspace_id)
    page.workspace_id = workspace_id


def _carry_tags(links: QuerySet[PageTag], workspace_id: str) -> None:
    """Each becomes the other workspace's tag of that name."""
    if used := list(Tag.objects.filter(pk__in=links.values("tag"))):
        copies = (Tag(workspace_id=workspace_id, name=tag.name, color=tag.color) for tag in used)
        Tag.objects.bulk_create(copies, ignore_conflicts=True)
        there = dict(Tag.objects.filter(workspace=workspace_id).values_list("name", "pk"))
        links.update(tag=Case(*(When(tag=tag.pk, then=Value(there[tag.name])) for tag in used)))

"""Which pages a person may open, and with which role. `things.access` has the rules."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from django.db.models import Exists, F, OuterRef, QuerySet, Value

from apps.accounts.models import User
from apps.core.conditions import ROW_BY_ROW, SqlCondition
from apps.core.errors import Invalid, NotFound
from apps.core.ids import is_ulid
from apps.core.lookup import find
from apps.core.prepared import Prepared
from apps.core.roles import Role, allows
from apps.lists import access as lists
from apps.lists.models import List
from apps.pages.models import Inheritance, Page, Tag
from apps.things.access import WORKSPACE, checked, held_at_sql, held_by, joined_sql, role_given, subject_of
from apps.things.kinds import AccessFacts
from apps.things.models import Grant
from apps.workspaces.models import Membership


@cache
def open_sql(needed: str = Role.VIEWER) -> str:
    """True of a `{page}` in a `{workspace}` that grants or membership give the `{user}` this role on."""
    rows = "SELECT 1 FROM pages_inheritance inherited WHERE inherited.page_id = {page}"
    is_cut_off = f"EXISTS ({rows} AND inherited.restricted {ROW_BY_ROW})"
    is_granted = f"EXISTS ({rows} AND {held_at_sql('inherited.source', needed)} {ROW_BY_ROW})"
    return f"({{workspace}} IN ({joined_sql(needed)}) AND NOT {is_cut_off}) OR {is_granted}"


def open_to(actor: User | str, needed: str = Role.VIEWER, through: str = "") -> SqlCondition:
    """Filters pages, or rows that lead to one `through` a relation, such as "page__"."""
    return SqlCondition(
        open_sql(needed),
        page=F(f"{through}id"),
        workspace=F(f"{through}workspace_id"),
        user=Value(getattr(actor, "pk", actor)),
    )


def pages_of(actor: User | str, needed: str = Role.VIEWER) -> QuerySet[Page]:
    """Trash included. Content loads only if it is used.

    It judges pages one by one, so narrow it by ids, a parent or workspaces, such as `reached_workspaces`.
    """
    return Page.objects.filter(open_to(actor, needed)).defer("content")


def visible_pages(actor: User | str) -> QuerySet[Page]:
    return pages_of(actor).filter(trashed_at=None)


def held_as_guest(user_id: str) -> QuerySet[Grant]:
    """The person's grants on pages of workspaces that they are not in."""
    joined = Membership.objects.filter(user=user_id).values("workspace")
    return held_by(user_id).filter(thing__of_kind="page").exclude(thing_workspace__in=joined)


def _workspaces_reached(user_id: str) -> QuerySet:
    shared = Page.objects.filter(subject_of(held_as_guest(user_id), "page", Page)).values_list("workspace")
    return Membership.objects.filter(user=user_id).values_list("workspace").union(shared)


def _lists_reached(user_id: str) -> QuerySet:
    has_pages = Exists(Page.objects.filter(row_list=OuterRef("pk")))
    return lists.lists_of(user_id).filter(has_pages).values_list("pk")


_reached = Prepared(_workspaces_reached)
_homes = Prepared(lambda user_id: _workspaces_reached(user_id).union(_lists_reached(user_id)))
_keepers = Prepared(lambda ids: List.objects.filter(pk__in=ids).values_list("pk", "owner"))


def reached_homes(actor: User) -> list[str]:
    """Each `home_id` of which the actor can open a page."""
    return [home_id for (home_id,) in _homes(actor.pk)]


def reached_workspaces(actor: User) -> list[str]:
    """The actor's own, and those in which they are a guest."""
    return [workspace_id for (workspace_id,) in _reached(actor.pk)]


_page = Prepared(lambda user_id, pk: pages_of(user_id).filter(pk=pk))
_whole_page = Prepared(lambda user_id, pk: pages_of(user_id).filter(pk=pk).defer(None))
_ancestors = Prepared(
    lambda user_id, ids: pages_of(user_id).filter(pk__in=ids).only("title", "icon", "depth")
)
inherited = Prepared(
    lambda ids: Inheritance.objects.filter(page__in=ids).values_list("page", "source", "restricted")
)


def access_page(actor: User, page_id: str, *, or_trashed: bool = False, with_content: bool = False) -> Page:
    page = (_whole_page if with_content else _page).first(actor.pk, page_id) if is_ulid(page_id) else None
    if page is None or (page.trashed_at and not or_trashed):
        raise NotFound("Page not found")
    return page


def ancestors(actor: User, page: Page) -> list[Page]:
    """Those that the actor may open, from the top down."""
    return sorted(_ancestors(actor.pk, page.ancestor_ids), key=lambda above: above.depth)


def access_facts(pages: Iterable[Page]) -> dict[str, AccessFacts]:
    """The last of a page's sources is the restricted page that it is in, or else its workspace.

    A row's page has its list's facts.
    """
    pages = list(pages)
    by_id = {page.pk: page for page in pages if page.workspace_id}
    of_rows = {page.pk: page.home_id for page in pages if not page.workspace_id}
    keepers = dict(_keepers(list(of_rows.values())))
    sources, restricted = defaultdict(list), set()
    for page_id, source, is_restricted in inherited(list(by_id)):
        sources[page_id].append(source)
        restricted |= {page_id} if is_restricted else set()
    facts = {pk: lists.access_facts(home, keepers[home]) for pk, home in of_rows.items() if home in keepers}
    for page in by_id.values():
        own = sources[page.pk]
        if len(own) > 1:
            own.sort(key=lambda source, line=page.path_below: -line.find(source[-26:]))  # type: ignore[misc]
        top = [] if page.pk in restricted else [f"{WORKSPACE}{page.workspace_id}"]
        facts[page.pk] = AccessFacts(own + top, creator=page.created_by_id)
    return facts


def facts_on(page: Page) -> AccessFacts:
    return access_facts([page])[page.pk]


def in_restricted(facts: AccessFacts) -> bool:
    return not facts.sources[-1].startswith(WORKSPACE)


def role_on(actor: User, page: Page) -> str | None:
    return role_given(actor, facts_on(page))


def can_edit(actor: User, page: Page) -> bool:
    return allows(role_on(actor, page), Role.EDITOR)


def require_editor(actor: User, page: Page) -> None:
    checked(role_on(actor, page), Role.EDITOR, "page")


def refuse_row_page(page: Page, what: str) -> None:
    """`what` ends the sentence."""
    if not page.workspace_id:
        raise Invalid(f"This is the page of a list's row, which {what}")


def known_tags(actor: User) -> QuerySet[Tag]:
    """A guest knows none, and sees only those on the page that is open."""
    return Tag.objects.filter(workspace__memberships__user=actor)


def access_tag(actor: User, tag_id: str) -> Tag:
    return find(known_tags(actor), tag_id, "Tag")

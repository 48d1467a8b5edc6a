"""Keeps the table of what each page inherits access from. Callers hold the tree's lock."""

from collections.abc import Iterable

from django.db import connection
from django.db.models import Exists, F, OuterRef, QuerySet, Subquery

from apps.accounts.models import User
from apps.core.roles import Role, highest
from apps.core.trees import subtree_ids
from apps.pages.access import facts_on, in_restricted
from apps.pages.models import Inheritance, Page
from apps.pages.services import trash_items
from apps.things.access import WORKSPACE
from apps.things.addresses import addresses_of, key_of
from apps.things.models import Grant
from apps.things.services import give, set_restricted

_RESTRICTED = "EXISTS (SELECT 1 FROM things_restriction WHERE thing = '/page/' || {})"
_FILL = f"""
INSERT INTO pages_inheritance (page_id, source, restricted)
WITH RECURSIVE subtree(id) AS (
    SELECT id FROM pages_page WHERE id = %(page)s
    UNION SELECT child.id FROM pages_page child JOIN subtree ON child.parent_id = subtree.id
), reach(page_id, source, restricted) AS (
    SELECT CAST(%(page)s AS text), CAST(source AS text), restricted FROM pages_inheritance
    WHERE page_id = %(parent)s AND NOT {_RESTRICTED.format("%(page)s")}
    UNION
    SELECT CAST(id AS text), '/page/' || id, {_RESTRICTED.format("subtree.id")} FROM subtree
    WHERE {_RESTRICTED.format("subtree.id")}
        OR EXISTS (SELECT 1 FROM things_grant WHERE thing = '/page/' || subtree.id)
    UNION
    SELECT CAST(child.id AS text), source, restricted FROM reach
    JOIN pages_page child ON child.parent_id = reach.page_id WHERE NOT {_RESTRICTED.format("child.id")}
) SELECT page_id, source, restricted FROM reach
"""


def refresh(page: Page) -> None:
    """For the page and all below it. Its parent's rows must be right."""
    Inheritance.objects.filter(page__in=subtree_ids(page)).delete()
    with connection.cursor() as cursor:
        cursor.execute(_FILL, {"page": page.pk, "parent": page.parent_id})
    place_grants(Page.objects.filter(pk__in=subtree_ids(page)))
    trash_items.refresh(page)


def grant_places() -> dict[str, Subquery]:
    """The values that the derived columns of a grant on a page should have."""
    page = Page.objects.filter(pk=key_of(OuterRef("thing"), "page"))
    parent_is_cut_off = Exists(Inheritance.objects.filter(page=OuterRef("parent"), restricted=True))
    return {
        "thing_workspace": Subquery(page.values("workspace")),
        "has_open_parent": Exists(page.filter(~parent_is_cut_off, parent__isnull=False)),
    }


def place_grants(pages: QuerySet[Page]) -> None:
    """Their rows of `Inheritance`, and their parents', must be right."""
    Grant.objects.filter(thing__in=addresses_of("page", pages)).update(**grant_places())


def follow_parent(page: Page) -> None:
    """For a new page, at a fraction of the cost."""
    with connection.cursor() as cursor:
        cursor.execute(
            "INSERT INTO pages_inheritance (page_id, source, restricted) "
            "SELECT %s, source, restricted FROM pages_inheritance WHERE page_id = %s",
            [page.pk, page.parent_id],
        )


def restricted_among(pages: QuerySet[Page]) -> QuerySet[Page]:
    """The pages that are themselves cut off from their parents, from the top down."""
    own = Inheritance.objects.filter(page__in=pages.values("pk"), restricted=True, source__endswith=F("page"))
    return Page.objects.filter(pk__in=own.values("page")).defer("content").order_by("depth", "pk")


def make_private(actor: User, page_ids: Iterable[str]) -> None:
    """For new pages. Refresh them afterwards."""
    for page_id in page_ids:
        set_restricted(f"/page/{page_id}", restricted=True)
        give(f"/page/{page_id}", Role.OWNER, user=actor)


def hand_to(page: Page, heir: User) -> None:
    """Of a page that is restricted, so what inherits from it stays as it is."""
    give(page.address, Role.OWNER, user=heir)
    place_grants(Page.objects.filter(pk=page.pk))


def keep_access(page: Page, parent: Page | None) -> None:
    """Before a page is lifted to this ancestor: make its own what it inherited from the pages between."""
    facts = facts_on(page)
    staying = facts_on(parent).sources if parent else []
    if in_restricted(facts) and facts.sources[-1] not in staying:
        set_restricted(page.address, restricted=True)
    passed = [each for each in facts.sources if each not in staying and not each.startswith(WORKSPACE)]
    roles: dict[tuple[str | None, ...], list[str]] = {}
    for *grantee, role in Grant.objects.filter(thing__in=passed).values_list(
        "user", "group", "workspace", "role"
    ):
        roles.setdefault(tuple(grantee), []).append(role)
    for (user, group, workspace), own in roles.items():
        give(page.address, highest(own) or Role.VIEWER, user_id=user, group_id=group, workspace_id=workspace)

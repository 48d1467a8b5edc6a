"""Which pages and tags a person's backup holds, and which their restore replaces."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Value
from django.db.models.expressions import RawSQL

from apps.backups.format.table import Scope
from apps.core.conditions import SqlCondition
from apps.pages.access import open_to
from apps.pages.models import Inheritance, Page, PageTag
from apps.workspaces.backup import alone_in, owning, writing_in

_OWN_RESTRICTED_TREES = """WITH RECURSIVE own(id) AS (
    SELECT CAST(substr(given.thing, 7) AS text) FROM things_grant given
    JOIN things_restriction cut ON cut.thing = given.thing WHERE given.user_id = %s AND given.role = 'owner'
    UNION SELECT CAST(child.id AS text) FROM pages_page child JOIN own ON child.parent_id = own.id
) SELECT id FROM own"""
_GRANTED = """EXISTS (SELECT 1 FROM pages_inheritance above
    JOIN things_grant given ON given.thing = above.source WHERE above.page_id = {{page}} AND {})"""
_SHARED = _GRANTED.format("(given.user_id IS NULL OR given.user_id <> {user})")
_IN_OWN_RESTRICTED = _GRANTED.format("above.restricted AND given.user_id = {user} AND given.role = 'owner'")
_IN_RESTRICTED = (
    "EXISTS (SELECT 1 FROM pages_inheritance above WHERE above.page_id = {page} AND above.restricted)"
)


def pages(scope: Scope) -> Q:
    """A restore replaces only what the safety copy holds, and nobody else can open."""
    return _in_workspaces(scope) | Q(row_list__in=scope.keys("lists"))


def _in_workspaces(scope: Scope) -> Q:
    user = scope.user
    if not scope.replacing:
        own_trees = RawSQL(_OWN_RESTRICTED_TREES, [user.pk])
        return (Q(workspace__in=owning(user)) | Q(pk__in=own_trees)) & Q(open_to(user))

    def is_(sql: str) -> Q:
        return Q(SqlCondition(sql, page=F("id"), user=Value(user.pk)))

    own = (Q(workspace__in=alone_in(user)) & ~is_(_IN_RESTRICTED)) | is_(_IN_OWN_RESTRICTED)
    return Q(workspace__in=writing_in(user)) & own & ~is_(_SHARED)


def staying_pages(scope: Scope) -> QuerySet[Page]:
    return Page.objects.exclude(pages(scope))


def has_staying_pages(scope: Scope) -> Q:
    return Q(Exists(staying_pages(scope).filter(workspace=OuterRef("pk"))))


def tags(scope: Scope) -> Q:
    """Of someone else's workspace, a backup has only the tags on its own pages."""
    if not scope.replacing:
        used = PageTag.objects.filter(page__in=scope.keys("pages")).values("tag")
        return Q(workspace__in=owning(scope.user)) | Q(pk__in=used)
    on_staying = staying_pages(scope).filter(page_tags__tag=OuterRef("pk"))
    return Q(workspace__in=alone_in(scope.user)) & ~Q(Exists(on_staying))


def _parted(scope: Scope) -> QuerySet[Page]:
    """Those whose parents the backup does not hold."""
    return scope.rows("pages").exclude(parent=None).exclude(parent__in=scope.keys("pages"))


def naming_only_each_other(scope: Scope, rows: Iterator[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """A page whose parent is not in the file is written as a child of its nearest ancestor that is."""
    held = set(scope.rows("pages").values_list("pk", flat=True))
    parents = {
        page.pk: next((above for above in reversed(page.ancestor_ids) if above in held), None)
        for page in _parted(scope).only("path")
    }
    for row in rows:
        row["parentId"] = parents.get(row["id"], row["parentId"])
        if row["trashedWith"] not in held:
            row["trashedWith"] = ""
        yield row


def restricted_from_outside(scope: Scope) -> Iterator[str]:
    rows = Inheritance.objects.filter(page__in=_parted(scope), restricted=True)
    return (f"/page/{page_id}" for page_id in rows.values_list("page", flat=True))

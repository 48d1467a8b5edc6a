"""Rules that hold for any table with `id` and `parent_id` columns."""

import re

from django.conf import settings
from django.db.models import Model
from django.db.models.expressions import RawSQL
from django.http import HttpRequest

from apps.core.errors import Invalid


def subtree_ids(root: Model) -> RawSQL:
    """For `pk__in`: the row and all its descendants. UNION ends the walk even in a damaged tree."""
    table = root._meta.db_table
    return RawSQL(
        f"WITH RECURSIVE subtree(id) AS (SELECT id FROM {table} WHERE id = %s UNION "
        f"SELECT child.id FROM {table} child JOIN subtree ON child.parent_id = subtree.id) "
        "SELECT id FROM subtree",
        [root.pk],
    )


def lineage_ids(row: Model) -> RawSQL:
    """For `pk__in`: the row and all its ancestors."""
    table = row._meta.db_table
    return RawSQL(
        f"WITH RECURSIVE lineage(id, parent_id) AS (SELECT id, parent_id FROM {table} WHERE id = %s UNION "
        f"SELECT above.id, above.parent_id FROM {table} above JOIN lineage ON above.id = lineage.parent_id) "
        "SELECT id FROM lineage",
        [row.pk],
    )


def check_depth(depth: int, what: str) -> None:
    """`depth` counts ancestors, so the top level is 0."""
    if depth >= settings.MAX_TREE_DEPTH:
        raise Invalid(f"{what} cannot be nested more than {settings.MAX_TREE_DEPTH} levels deep")


def open_rows(request: HttpRequest, tree: str) -> set[str]:
    """The ids that the browser has left open in one of the sidebar's trees."""
    return set(re.findall(r"[0-9A-Za-z-]{26,36}", request.COOKIES.get(f"open-{tree}", ""))[:200])

"""The part of a page tree that is on screen, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db.models import Exists, OuterRef, QuerySet, Window
from django.db.models.functions import RowNumber

from apps.accounts.models import User
from apps.core.api import pagination
from apps.core.prepared import Prepared
from apps.pages.access import visible_pages
from apps.pages.models import Page

ROWS_PER_LEVEL = 100


class Row(NamedTuple):
    id: str
    parent_id: str | None
    title: str
    icon: str | None
    position: int
    has_children: bool


@dataclass
class Level:
    parent_id: str | None
    rows: list[Row] = field(default_factory=list)
    next_cursor: str | None = None
    #: The children of the rows that are open.
    below: dict[str, "Level"] = field(default_factory=dict)

    def parts(self) -> Iterator[tuple[str, "Row | Level"]]:
        """Flattened, because a template that includes itself runs out of stack in a deep tree."""
        for row in self.rows:
            yield "open" if row.id in self.below else "closed", row
            if row.id in self.below:
                yield from self.below[row.id].parts()
                yield "end", row
        if self.next_cursor:
            yield "more", self


def _rows(user_id: str, pages: QuerySet[Page]) -> QuerySet:
    has_children = Exists(visible_pages(user_id).filter(parent=OuterRef("pk")))
    return pages.annotate(has_children=has_children).order_by("position", "id").values_list(*Row._fields)


def _at_top(user_id: str, workspace_id: str) -> QuerySet[Page]:
    return visible_pages(user_id).filter(workspace=workspace_id, parent=None)


_top = Prepared(lambda user_id, pk: _rows(user_id, _at_top(user_id, pk))[: ROWS_PER_LEVEL + 1])


@Prepared
def _first_children(user_id: str, parent_ids: list[str]) -> QuerySet:
    rank = Window(RowNumber(), partition_by="parent_id", order_by=("position", "id"))
    ranked = visible_pages(user_id).filter(parent__in=parent_ids).annotate(rank=rank)
    return _rows(
        user_id, Page.objects.filter(pk__in=ranked.filter(rank__lte=ROWS_PER_LEVEL + 1).values("pk"))
    )


def tree_level(
    actor: User, workspace_id: str, parent_id: str | None, open_ids: set[str], cursor: str | None = None
) -> Level:
    """One parent's children, with the descendants of those that are open."""
    if parent_id or cursor:
        own = visible_pages(actor).filter(parent=parent_id) if parent_id else _at_top(actor.pk, workspace_id)
        found = list(_rows(actor.pk, pagination.after(own, "position", cursor))[: ROWS_PER_LEVEL + 1])
    else:
        found = _top(actor.pk, workspace_id)
    children = defaultdict(list)
    for row in map(Row._make, _first_children(actor.pk, list(open_ids))):
        children[row.parent_id].append(row)

    def level(parent: str | None, rows: list[Row]) -> Level:
        batch = pagination.cut(rows, "position", ROWS_PER_LEVEL)
        below = {row.id: level(row.id, children.pop(row.id)) for row in batch.rows if row.id in children}
        return Level(parent, batch.rows, batch.next_cursor, below)

    return level(parent_id, list(map(Row._make, found)))

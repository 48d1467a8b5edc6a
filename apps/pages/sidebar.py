"""The part of a page tree that is on screen, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from django.db.models import Exists, OuterRef, QuerySet, Window
from django.db.models.functions import RowNumber

from apps.core.api.pagination import batch, cursor_after
from apps.pages.models import Page

ROWS_PER_LEVEL = 100


@dataclass
class Row:
    page: Page
    has_children: bool
    #: The children, if the row is open.
    below: "Level | None" = None


@dataclass
class Level:
    parent_id: str | None
    rows: list[Row] = field(default_factory=list)
    next_cursor: str | None = None

    def parts(self) -> Iterator[tuple[str, "Row | Level"]]:
        """Flattened, because a template that includes itself runs out of stack in a deep tree."""
        for row in self.rows:
            yield "start", row
            yield from row.below.parts() if row.below else ()
            yield "end", row
        if self.next_cursor:
            yield "more", self


def tree_level(
    workspace_id: str, parent_id: str | None, open_ids: set[str], cursor: str | None = None
) -> Level:
    """One parent's children, with the descendants of those that are open."""
    live = Page.objects.filter(trashed_at=None).only("parent_id", "title", "icon", "position")
    own = (
        live.filter(parent_id=parent_id) if parent_id else live.filter(workspace_id=workspace_id, parent=None)
    )
    first = batch(own, "position", limit=ROWS_PER_LEVEL, cursor=cursor)
    opened = _children_of(live, workspace_id, open_ids)
    shown = [page.pk for pages in (first.rows, *opened.values()) for page in pages]
    with_children = Page.objects.filter(Exists(live.filter(parent=OuterRef("pk"))), pk__in=shown)
    parents = set(with_children.values_list("pk", flat=True))

    def row(page: Page) -> Row:
        children = opened.pop(page.pk, None)
        if not children:
            return Row(page, page.pk in parents)
        more = cursor_after(children[-2], "position") if len(children) > ROWS_PER_LEVEL else None
        return Row(page, True, Level(page.pk, [row(child) for child in children[:ROWS_PER_LEVEL]], more))

    return Level(parent_id, [row(page) for page in first.rows], first.next_cursor)


def _children_of(
    live: QuerySet[Page], workspace_id: str, parent_ids: set[str]
) -> dict[str | None, list[Page]]:
    rank = Window(RowNumber(), partition_by="parent_id", order_by=("position", "id"))
    ours = Page.objects.filter(pk__in=parent_ids, workspace_id=workspace_id).values("pk")
    ranked = live.filter(parent_id__in=ours).annotate(rank=rank).filter(rank__lte=ROWS_PER_LEVEL + 1)
    children: dict[str | None, list[Page]] = defaultdict(list)
    for page in ranked.order_by("position", "id"):
        children[page.parent_id].append(page)
    return children

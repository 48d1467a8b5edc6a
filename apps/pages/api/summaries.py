"""A page's fields without a serializer, which would be most of a list's cost. A test holds the two alike."""

from datetime import datetime
from typing import Any, NamedTuple

from apps.core.api.fields import camel, timestamp
from apps.pages.api.serializers import PageSummarySerializer


class Summary(NamedTuple):
    """For `values_list`. A Page has the same attributes."""

    id: str
    workspace_id: str | None
    parent_id: str | None
    title: str
    icon: str | None
    cover: str | None
    path: str
    depth: int
    position: int
    is_template: bool
    full_width: bool
    properties: dict[str, Any]
    revision: int
    created_at: datetime
    updated_at: datetime
    trashed_at: datetime | None


SNAKE_CASE = tuple(PageSummarySerializer().fields)
CAMEL_CASE = tuple(map(camel, SNAKE_CASE))


def summary(page: Any, names: tuple[str, ...]) -> dict[str, Any]:
    values = (
        *(
            page.id,
            page.workspace_id or "",
            page.parent_id,
            page.title,
            page.icon,
            page.cover,
            page.path.split("/")[:-1],
        ),
        *(page.depth, page.position, page.is_template, page.full_width, page.properties, page.revision),
        *(
            timestamp(page.created_at),
            timestamp(page.updated_at),
            page.trashed_at and timestamp(page.trashed_at),
        ),
    )
    return dict(zip(names, values, strict=True))

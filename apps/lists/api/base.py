from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter

from apps.accounts.access import actor_of
from apps.core.api import dialects
from apps.core.api.views import ApiViewSet
from apps.core.errors import Invalid
from apps.lists.access import access_list
from apps.lists.api.serializers import HabitsSerializer, take_habits
from apps.lists.models import List, Row
from apps.lists.querying import select_rows

USUAL_LIMIT = 100
HIGHEST_LIMIT = 1000
OFFSETS = [
    OpenApiParameter("limit", int, default=USUAL_LIMIT, description=f"At most {HIGHEST_LIMIT}."),
    OpenApiParameter("offset", int),
]
SELECTION = [
    OpenApiParameter("sort", str, description="A column's key. Any other parameter is a filter."),
    OpenApiParameter("order", str, enum=["asc", "desc"]),
    OpenApiParameter("timeZone", str, description="For filters on times."),
]
NOT_FILTERS = ("limit", "offset", "sort", "order", "timeZone")


class ListRoutes(ApiViewSet):
    dialect = dialects.PLAIN

    def table(self) -> List:
        return access_list(actor_of(self.request), self.kwargs["id"])

    def paged(self, rows: QuerySet, total: int) -> tuple[QuerySet, dict[str, Any]]:
        limit, offset = self.whole("limit"), self.whole("offset") or 0
        if limit == 0:
            raise Invalid("limit: Must be 1 or more.")
        limit = min(limit or USUAL_LIMIT, HIGHEST_LIMIT)
        pagination = {"total": total, "limit": limit, "offset": offset, "hasMore": offset + limit < total}
        return rows[offset : offset + limit], pagination

    def filters(self) -> list[tuple[str, str]]:
        query = self.request.query_params
        return [(name, value) for name in query if name not in NOT_FILTERS for value in query.getlist(name)]

    def selected_rows(self, table: List) -> QuerySet[Row]:
        query = self.request.query_params
        zone = HabitsSerializer(data={name: query[name] for name in ["timeZone"] if query.get(name)})
        zone.is_valid(raise_exception=True)
        habits = take_habits(dict(zone.validated_data))
        return select_rows(table, self.filters(), query.get("sort"), query.get("order"), habits)

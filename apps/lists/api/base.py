from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter
from rest_framework.exceptions import ValidationError

from apps.accounts.access import actor_of
from apps.core import jsontext
from apps.core.api import dialects
from apps.core.api.filters import BOOLEANS
from apps.core.api.views import ApiViewSet
from apps.core.errors import Invalid
from apps.lists.access import access_list
from apps.lists.api.serializers import HabitsSerializer, take_habits
from apps.lists.api.view_serializers import ORDERS, ViewSettingsSerializer
from apps.lists.literals import Habits
from apps.lists.models import List
from apps.lists.querying import Selection, named_filters, named_sorts
from apps.lists.related import columns_for
from apps.lists.view_settings import Settings, fitted_view, unsaved_view, view_of

USUAL_LIMIT = 100
HIGHEST_LIMIT = 1000
OFFSETS = [
    OpenApiParameter("limit", int, default=USUAL_LIMIT, description=f"At most {HIGHEST_LIMIT}."),
    OpenApiParameter("offset", int),
]
_ALIASED = "If a column has that key, write `${}`."
SELECTION = [
    OpenApiParameter(
        "sort", str, description="Columns' keys, like `a,-b`. Any parameter that is not listed is a filter."
    ),
    OpenApiParameter("order", str, enum=["asc", "desc"]),
    OpenApiParameter("timeZone", str, description="For filters on times, and on today's date."),
    OpenApiParameter("view", str, description=f"A view's id, or settings as JSON. {_ALIASED.format('view')}"),
    OpenApiParameter("q", str, description=f"Words to search for. {_ALIASED.format('q')}"),
]
SUMMARY = OpenApiParameter(
    "summary", bool, description=f"Add the view's totals and groups. {_ALIASED.format('summary')}"
)
NOT_FILTERS = ("limit", "offset", "sort", "order", "timeZone")
#: These filter a column that has such a key, as they did before they meant anything else.
OPTIONS = ("view", "q", "summary", "format")


def pagination(offset: int, limit: int, total: int) -> dict[str, Any]:
    return {"total": total, "limit": limit, "offset": offset, "hasMore": offset + limit < total}


class ListRoutes(ApiViewSet):
    dialect = dialects.PLAIN

    def table(self) -> List:
        return access_list(actor_of(self.request), self.kwargs["id"])

    def window(self) -> tuple[int, int]:
        """The offset and the limit."""
        if (limit := self.whole("limit")) == 0:
            raise Invalid("limit: Must be 1 or more.")
        return self.whole("offset") or 0, min(limit or USUAL_LIMIT, HIGHEST_LIMIT)

    def paged(self, rows: QuerySet, total: int) -> tuple[QuerySet, dict[str, Any]]:
        offset, limit = self.window()
        return rows[offset : offset + limit], pagination(offset, limit, total)

    def option(self, table: List, name: str) -> str:
        """One of `OPTIONS`, which may always be written with a `$` in front."""
        query = self.request.query_params
        is_column = any(field["key"] == name for field in table.fields)
        return query.get(f"${name}") or ("" if is_column else query.get(name, ""))

    def wants_summary(self, table: List) -> bool:
        if (value := self.option(table, "summary").lower()) not in BOOLEANS:
            raise Invalid("summary: Must be true or false.")
        return bool(BOOLEANS[value])

    def habits(self) -> Habits:
        if not (name := self.request.query_params.get("timeZone")):
            return Habits()
        zone = HabitsSerializer(data={"timeZone": name})
        zone.is_valid(raise_exception=True)
        return take_habits(dict(zone.validated_data))

    def selection(self, table: List) -> Selection:
        actor, query = actor_of(self.request), self.request.query_params
        columns = columns_for(actor, table)
        view = _asked_view(table, self.option(table, "view"))
        if (order := query.get("order") or "asc") not in ORDERS:
            raise Invalid("order must be asc or desc")
        if query.get("sort"):
            view["sorts"] = named_sorts(query["sort"], order, columns)
        taken = {*NOT_FILTERS, *(f"${name}" for name in OPTIONS), *(OPTIONS - columns.keys())}
        given = [(name, value) for name in query if name not in taken for value in query.getlist(name)]
        return Selection(
            actor,
            table,
            columns,
            view,
            self.habits(),
            search=self.option(table, "q"),
            filters=named_filters(given, columns),
            backwards=order == "desc" and not view["sorts"],
        )


def _asked_view(table: List, text: str) -> Settings:
    """By its id, or from settings that are not saved."""
    if not text.lstrip().startswith("{"):
        return view_of(table, text) if text else fitted_view({}, table.columns())
    try:
        settings = ViewSettingsSerializer(data=jsontext.parse(text.encode()))
    except Invalid as error:
        raise Invalid(f"view: {error.message}") from error
    if not settings.is_valid():
        raise ValidationError({"view": settings.errors})
    return unsaved_view(settings.validated_data, table.columns())

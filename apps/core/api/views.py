from collections.abc import Mapping
from functools import cache
from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import URLPattern, path
from django_filters import FilterSet
from django_filters.utils import translate_validation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.viewsets import ViewSet

from apps.core.api import dialects
from apps.core.api.bodies import admit_body
from apps.core.api.credentials import Credentials
from apps.core.api.filters import BOOLEANS
from apps.core.errors import Invalid
from apps.core.transfers import Postponed, Spool


class ApiViewSet(ViewSet):
    """The base of every JSON route."""

    credentials = Credentials.ANY
    dialect = dialects.CODED
    #: Actions that a key may not use, in a viewset whose others it may.
    cookie_actions: tuple[str, ...] = ()
    #: Actions that are no use without a query, which the index leaves out.
    needing_query: tuple[str, ...] = ()
    #: The serializer of each action's request body. The schema and the browsable API read it too.
    bodies: Mapping[str, type[Serializer]] = {}
    #: The serializer of each action's reply, for the schema; with its status where that is not 200.
    replies: Mapping[str, Any] = {}
    #: The filters of each action that lists.
    filtersets: Mapping[str, type[FilterSet]] = {}

    def get_authenticators(self) -> list[Any]:
        return [] if self.credentials is Credentials.NONE else super().get_authenticators()

    def wanted_credentials(self) -> Credentials:
        return Credentials.COOKIE if self.action in self.cookie_actions else self.credentials

    def body_limit(self) -> int:
        return settings.MAX_JSON_BYTES

    def new_spool(self) -> Spool:
        """Where a large body waits while it arrives."""
        return Spool()

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        admit_body(request._request, self.body_limit(), self.new_spool)

    def handle_exception(self, exc: Exception) -> Any:
        return HttpResponse(status=204) if isinstance(exc, Postponed) else super().handle_exception(exc)

    def finalize_response(self, request: Request, response: Response, *args: Any, **kwargs: Any) -> Response:
        response.headers.setdefault("Cache-Control", "private, no-store")
        return super().finalize_response(request, response, *args, **kwargs)

    def body(self) -> dict[str, Any]:
        """The request's body, validated, with snake_case keys."""
        if not isinstance(self.request.data, Mapping):
            raise Invalid("The request body must be a JSON object")
        return dict(_validator(self.bodies[self.action]).run_validation(dict(self.request.data.items())))

    def flag(self, name: str) -> bool:
        value = self.request.query_params.get(name, "").lower()
        if value not in BOOLEANS:
            raise Invalid(f"{name}: Must be true or false.")
        return bool(BOOLEANS[value])

    def whole(self, name: str) -> int | None:
        value = self.request.query_params.get(name)
        if value and not (value.isascii() and value.isdecimal() and len(value) < 16):
            raise Invalid(f"{name}: Must be a whole number, 0 or more.")
        return int(value) if value else None

    def filtered(self, rows: QuerySet) -> QuerySet:
        filterset = self.filtersets[self.action](self.request.query_params, rows, request=self.request)
        if not filterset.is_valid():
            raise translate_validation(filterset.errors)
        return filterset.qs

    def example_body(self, method: str) -> dict[str, Any]:
        """What the browsable API's form starts with: the required fields."""
        body = self.bodies.get(self.action_map.get(method.lower(), ""))
        fields = body().fields.items() if body else ()
        return {name: field.get_initial() for name, field in fields if field.required}


@cache
def _validator(body: type[Serializer]) -> Serializer:
    """Building a serializer's fields costs more than running them, and validating leaves nothing in it."""
    return body()


def success() -> Response:
    return Response({"success": True})


def route(address: str, viewset: type[ApiViewSet], **actions: str) -> URLPattern:
    """`route("api/things", ThingViewSet, get="list", post="create")`"""
    return path(address, viewset.as_view(actions))  # type: ignore[arg-type]

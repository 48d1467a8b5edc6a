from collections.abc import Mapping
from functools import cache
from operator import itemgetter
from typing import Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import URLPattern, path
from django_filters import FilterSet
from django_filters.utils import translate_validation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Field, Serializer
from rest_framework.viewsets import ViewSet

from apps.core.api import dialects, naming
from apps.core.api.bodies import admit_body
from apps.core.api.credentials import Credentials
from apps.core.api.filters import BOOLEANS
from apps.core.errors import Invalid
from apps.core.transfers import Postponed, Spool

#: Fields that say where a write goes. They may be in the query instead.
TARGET_ENDINGS = ("_id", "Id", "_uuid", "path")
#: Fields that hold a text. A route that does not read one refuses it.
TEXTS = ("content", "markdown")
#: Keys that replies wrap an object in.
ENVELOPES = ("page", "tag", "share", "user", "workspace")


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
    #: Other names with the same plain meaning, by a field's snake_case name. They count if it is left out.
    synonyms: Mapping[str, tuple[str, ...]] = {}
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
        validator = _validator(self.bodies[self.action])
        sent = _unwrapped(self.request.data, validator)
        data = dict(sent.items())
        read: set[str] = set()
        for name, field in validator.fields.items():
            if found := self._mentions_of(name, field, sent):
                data[name] = naming.agreed(found)
                read.update(key for key, _ in found)
        for name in data.keys() - read - validator.fields.keys():
            if self._would_be_lost(name, data):
                taken = ", ".join(validator.fields)
                raise Invalid(f"{name[:100]}: This route would not store it. It takes {taken}.")
        return dict(validator.run_validation(data))

    def _mentions_of(self, name: str, field: Field, sent: Mapping[str, Any]) -> list[naming.Mention]:
        query: Mapping[str, Any] = self.request.query_params if name.endswith(TARGET_ENDINGS) else {}
        for each in (name, *self.synonyms.get(field.source or name, ())):
            found = [
                *naming.mentions_in(sent, each),
                *filter(itemgetter(1), naming.mentions_in(query, each)),
            ]
            if each != name:  # Any other value is the client's own business.
                found = [
                    (key, value)
                    for key, value in found
                    if isinstance(value, str) or (value is None and field.allow_null)
                ]
            if found:
                return found
        return []

    def _would_be_lost(self, name: str, data: dict[str, Any]) -> bool:
        value = data[name]
        if name not in TEXTS:
            return isinstance(value, UploadedFile)
        if not value or not isinstance(value, str | dict | list):
            return False
        is_repeat = any(value == other for key, other in data.items() if key != name)
        return not (is_repeat or (name == "content" and (naming.is_echo(data) or self.has_content(value))))

    def has_content(self, content: Any) -> bool:
        """Whether what the address leads to says this already, so that nothing is lost by ignoring it."""
        return False

    def flag(self, name: str) -> bool:
        found = naming.mentions(self.request, name) if self.request.method == "DELETE" else []
        found = found or list(naming.mentions_in(self.request.query_params, name))
        value = str(naming.agreed(found) or "").lower() if found else ""
        if value not in BOOLEANS:
            raise Invalid(f"{name}: Must be true or false.")
        return bool(BOOLEANS[value])

    def whole(self, name: str) -> int | None:
        value = self.request.query_params.get(name)
        if value and not (value.isascii() and value.isdecimal() and len(value) < 16):
            raise Invalid(f"{name}: Must be a whole number, 0 or more.")
        return int(value) if value else None

    def filtered(self, rows: QuerySet) -> QuerySet:
        kind, query = self.filtersets[self.action], self.request.query_params.copy()
        for name in kind.base_filters:  # A listing of the wrong things may be what a script deletes next.
            if name.endswith(TARGET_ENDINGS) and (value := naming.named(self.request, name)):
                query[name] = value
        filterset = kind(query, rows, request=self.request)
        if not filterset.is_valid():
            raise translate_validation(filterset.errors)
        return filterset.qs

    def example_body(self, method: str) -> dict[str, Any]:
        """What the browsable API's form starts with: the required fields."""
        body = self.bodies.get(self.action_map.get(method.lower(), ""))
        fields = body().fields.items() if body else ()
        return {name: field.get_initial() for name, field in fields if field.required}


def _unwrapped(sent: Mapping[str, Any], validator: Serializer) -> Mapping[str, Any]:
    """A reply may be sent back as it came."""
    inner = next((sent[key] for key in ENVELOPES if isinstance(sent.get(key), dict)), None)
    return inner if inner and sent.keys().isdisjoint(validator.fields) else sent


@cache
def _validator(body: type[Serializer]) -> Serializer:
    """Building a serializer's fields costs more than running them, and validating leaves nothing in it."""
    return body()


def success() -> Response:
    return Response({"success": True})


def route(address: str, viewset: type[ApiViewSet], **actions: str) -> URLPattern:
    """`route("api/things", ThingViewSet, get="list", post="create")`"""
    return path(address, viewset.as_view(actions))  # type: ignore[arg-type]

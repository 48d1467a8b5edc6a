"""Builds the OpenAPI document from what each viewset declares."""

from functools import cache
from typing import Any

from drf_spectacular.authentication import SessionScheme
from drf_spectacular.contrib.django_filters import DjangoFilterExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiResponse
from rest_framework import serializers

from apps.core.api.credentials import Credentials

SECURITY: dict[Credentials, list[dict[str, list[str]]]] = {
    Credentials.ANY: [{"apiKey": []}, {"cookieAuth": []}],
    Credentials.KEY: [{"apiKey": []}],
    Credentials.COOKIE: [{"cookieAuth": []}],
    Credentials.NONE: [],
}


class CookieScheme(SessionScheme):
    target_class = "apps.core.api.credentials.CookieAuthentication"


class Schema(AutoSchema):
    view: Any

    def get_request_serializer(self) -> Any:
        return self.view.bodies.get(self.view.action)

    def get_response_serializers(self) -> Any:
        reply = self.view.replies[self.view.action]
        error = OpenApiResponse(self.view.dialect.schema, "The request was refused or failed.")
        return {**(reply if isinstance(reply, dict) else {200: reply}), "4XX": error, "5XX": error}

    def _get_request_body(self, direction: Any = "request") -> Any:
        """The contracts give some DELETE routes a body, which the base class leaves out."""
        method, self.method = self.method, "POST"
        try:
            return super()._get_request_body(direction)
        finally:
            self.method = method

    def _get_filter_parameters(self) -> list[Any]:
        filterset = self.view.filtersets.get(self.view.action)
        describe = DjangoFilterExtension(None).resolve_filter_field
        return [
            parameter
            for name, field in (filterset.base_filters.items() if filterset else ())
            for parameter in describe(self, filterset._meta.model, filterset, name, field)
        ]

    def get_auth(self) -> Any:
        super().get_auth()  # Registers the schemes.
        return SECURITY[self.view.wanted_credentials()]

    def get_operation_id(self) -> str:
        return "_".join([*self._words(), self.view.action]).replace("-", "_")

    def _words(self) -> list[str]:
        words = self._tokenize_path() or ["index"]
        return words if self.path.startswith("/api") else ["versioned", *words]

    def get_tags(self) -> list[str]:
        first, *rest = self._words()
        return [f"{first} {rest[0]}" if first in ("v1", "versioned") and rest else first]

    def _is_list_view(self, serializer: Any = None) -> bool:
        return isinstance(serializer, serializers.ListSerializer)  # Most lists come in envelopes instead.

    def _resolve_path_parameters(self, variables: Any) -> Any:
        return [
            {"name": name, "in": "path", "required": True, "schema": {"type": "string"}} for name in variables
        ]


def allow_overlap(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """A route that serves two shapes may give a value that fits both, such as an empty list of folders."""
    for component in result["components"]["schemas"].values():
        if "oneOf" in component:
            component["anyOf"] = component.pop("oneOf")
    return result


def one(name: str, serializer: type[serializers.Serializer], **options: Any) -> type[serializers.Serializer]:
    """Describes `{name: object}`."""
    return _envelope(serializer, "Reply", name, **options)


def many(name: str, serializer: type[serializers.Serializer]) -> type[serializers.Serializer]:
    """Describes `{name: [object]}`."""
    return _envelope(serializer, f"{name[0].upper()}{name[1:]}Reply", name, many=True)


@cache
def _envelope(serializer: type[serializers.Serializer], suffix: str, name: str, **options: Any) -> Any:
    title = (
        serializer.__name__.removesuffix("Serializer")
        + suffix
        + ("OrNull" if "allow_null" in options else "")
    )
    return type(title, (serializers.Serializer,), {name: serializer(**options)})

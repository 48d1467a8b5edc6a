"""Turns any failure in an API view into the error body of that view's dialect."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from rest_framework import exceptions, serializers
from rest_framework.response import Response

from apps.core import errors
from apps.core.errors import AppError
from apps.core.outages import outage_error


class ErrorSerializer(serializers.Serializer):
    error = serializers.CharField(help_text="A code, like not_found")
    message = serializers.CharField()


class PlainErrorSerializer(serializers.Serializer):
    error = serializers.CharField(help_text="A sentence")
    conflict = serializers.DictField(required=False, help_text="What already has the name, on a duplicate")


@dataclass(frozen=True)
class Dialect:
    body: Callable[[AppError], dict[str, Any]]
    schema: type[serializers.Serializer]


CODED = Dialect(lambda error: {"error": error.code, "message": error.message}, ErrorSerializer)
PLAIN = Dialect(lambda error: {"error": error.message, **error.details}, PlainErrorSerializer)


def handle_exception(exception: Exception, context: dict[str, Any]) -> Response | None:
    error = _as_app_error(exception, context["view"].parser_classes[0].media_type)
    if error is None:
        return None
    headers = {"WWW-Authenticate": "Bearer"} if error.status == 401 else error.headers
    return Response(
        getattr(context["view"], "dialect", CODED).body(error), status=error.status, headers=headers
    )


def _as_app_error(exception: Exception, media_type: str) -> AppError | None:
    match exception:
        case AppError():
            return exception
        case exceptions.ValidationError():
            return errors.Invalid("; ".join(list(_messages(exception.detail))[:10]))
        case exceptions.ParseError():
            return errors.Invalid(str(exception.detail))
        case TooManyFieldsSent() | TooManyFilesSent() | RequestDataTooBig():
            return errors.Invalid("The request has too many fields or files, or a field that is too long")
        case exceptions.MethodNotAllowed():
            return errors.MethodNotAllowed(str(exception.detail))
        case exceptions.UnsupportedMediaType():
            return errors.UnsupportedMediaType(f"{exception.detail} Send Content-Type: {media_type}.")
    return outage_error(exception)


def _messages(detail: Any, field: str = "") -> Iterator[str]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            name = "" if key in ("non_field_errors", "__all__") else str(key)
            yield from _messages(inner, ".".join(filter(None, [field, name])))
    elif isinstance(detail, list):
        for inner in detail:
            yield from _messages(inner, field)
    else:
        yield f"{field}: {str(detail)[:300]}" if field else str(detail)

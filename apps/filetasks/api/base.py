from typing import Any

from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers

from apps.core.api.dialects import Dialect
from apps.core.api.fields import Object, Text
from apps.core.api.schema import one
from apps.core.api.views import ApiViewSet
from apps.core.errors import AppError, Invalid

WINDOW = [OpenApiParameter("limit", int, description="Default: all."), OpenApiParameter("offset", int)]


class FileErrorSerializer(serializers.Serializer):
    code = Text()
    message = Text()
    details = Object()


def _error(error: AppError) -> dict[str, Any]:
    code = "invalid_request" if isinstance(error, Invalid) else error.code
    return {"error": {"code": code, "message": error.message, "details": error.details}}


class PathText(Text):
    """A name may begin or end with a space."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(trim_whitespace=False, **kwargs)


class FileRoutes(ApiViewSet):
    dialect = Dialect(_error, one("error", FileErrorSerializer))

    def window(self) -> slice:
        offset, limit = self.whole("offset") or 0, self.whole("limit")
        return slice(offset, None if limit is None else offset + limit)

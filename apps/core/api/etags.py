"""An ETag is a revision number in quotes."""

from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

IF_MATCH = OpenApiParameter(
    "If-Match", str, "header", description="An ETag. If it is stale, the reply is 412."
)


def etag(revision: int) -> dict[str, str]:
    return {"ETag": f'"{revision}"'}


def parse_revision(value: str) -> int | None:
    """Takes the weak form too, because proxies weaken the ETags of replies that they compress."""
    digits = value.strip().removeprefix("W/").strip('"')
    return int(digits) if digits.isdecimal() and len(digits) < 18 else None


def if_match(request: Request) -> frozenset[int] | None:
    """The revisions that the request may change, or None for any."""
    header = request.headers.get("If-Match", "*").strip()
    if header == "*":
        return None
    return frozenset(revision for revision in map(parse_revision, header.split(",")) if revision is not None)


@extend_schema_field({"oneOf": [{"type": "integer"}, {"type": "string"}]})
class Revision(serializers.Field):
    def to_internal_value(self, data: Any) -> int:
        revision = parse_revision(str(data)) if type(data) in (int, str) else None
        if revision is None:
            raise serializers.ValidationError("Must be the value of an ETag that it gave.")
        return revision

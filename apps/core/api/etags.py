"""An ETag is a revision number in quotes."""

from drf_spectacular.utils import OpenApiParameter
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

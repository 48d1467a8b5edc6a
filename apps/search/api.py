import time
from typing import Any

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.credentials import Credentials
from apps.core.api.fields import Flag, Text, Whole
from apps.core.api.schema import many
from apps.core.api.views import ApiViewSet
from apps.core.errors import Invalid, NotFound
from apps.search import links
from apps.search.finding import Hit, search
from apps.search.sources import types as known_types
from apps.things.addresses import address_in, resolve
from apps.things.kinds import Thing

USUAL_LIMIT, HIGHEST_LIMIT = 20, 100


class ThingSerializer(serializers.Serializer):
    type = Text(help_text="page, document, list or file; project for a comment on a whole one")
    id = Text(help_text="A file's is its path")
    title = Text()
    icon = Text(allow_null=True)
    url = Text(help_text="Of its screen")
    place = serializers.ListField(child=Text(), help_text="The names of what it is in")
    path = serializers.ListField(child=Text(), help_text="The ids of a page's ancestors")
    workspace_id = Text(allow_null=True)
    project_id = Text(required=False)
    thread_id = Text(required=False, help_text="Where the match is in its comments")
    row_id = Text(required=False, help_text="Where the match is in a list's row")


class SearchResultSerializer(ThingSerializer):
    highlight = Text(help_text="HTML: the title if all of the query is in it, else the context")
    title_highlight = Text()
    context_highlight = Text()
    match_url = Text(help_text="Like url, but a page or a document opens at the match")
    score = serializers.FloatField()


class SearchSerializer(serializers.Serializer):
    results = SearchResultSerializer(many=True)
    total = Whole(help_text="Exact up to 1,000")
    approximate = Flag(help_text="Nothing matched as typed, so one typo was forgiven")
    took_ms = Whole()


def _as_json(kind: str, thing: Thing) -> dict[str, Any]:
    own = {"id": thing.id, "title": thing.title, "icon": thing.icon, "url": thing.url, "place": thing.place}
    return {"type": kind, **own, "path": [], "workspace_id": None, **thing.extra}


def _result(hit: Hit) -> dict[str, Any]:
    return {
        **_as_json(hit.type, hit.thing),
        "highlight": hit.title if hit.title_says_all or "<mark>" not in hit.context else hit.context,
        "title_highlight": hit.title,
        "context_highlight": hit.context,
        "match_url": hit.match_url,
        "score": hit.score,
    }


class SearchViewSet(ApiViewSet):
    """Searches pages, documents, lists and the names of files."""

    needing_query: tuple[str, ...] = ("list", "backlinks")
    replies = {"list": SearchSerializer, "backlinks": many("backlinks", ThingSerializer)}
    #: None for all.
    usual_types: list[str] | None = None

    @extend_schema(
        parameters=[
            OpenApiParameter("q", str, required=True, description='Words, and "phrases in quotes".'),
            OpenApiParameter("types", str, description="Some of page,document,list,file."),
            OpenApiParameter("workspace_id", str, description="Only this workspace's pages."),
            OpenApiParameter("tag_id", str, description="Only pages with this tag."),
            OpenApiParameter("limit", int, default=USUAL_LIMIT, description=f"At most {HIGHEST_LIMIT}."),
            OpenApiParameter("offset", int),
        ]
    )
    def list(self, request: Request) -> Response:
        began, query, limit = time.perf_counter(), request.query_params, self.whole("limit")
        types = (
            [name.strip() for name in query["types"].split(",")]
            if query.get("types")
            else self.usual_types or known_types()
        )
        if not query.get("q", "").strip():
            raise Invalid("q: This parameter is required.")
        if set(types) - set(known_types()):
            raise Invalid(f"types: Must be some of {', '.join(known_types())}.")
        if limit == 0:
            raise Invalid("limit: Must be 1 or more.")
        found = search(
            actor_of(request),
            query["q"],
            types=types,
            workspace_id=query.get("workspace_id"),
            tag_id=query.get("tag_id"),
            limit=min(limit or USUAL_LIMIT, HIGHEST_LIMIT),
            offset=self.whole("offset") or 0,
        )
        reply = {
            "results": [*map(_result, found.hits)],
            "total": found.total,
            "approximate": found.approximate,
        }
        return Response({**reply, "took_ms": round((time.perf_counter() - began) * 1000)})

    @extend_schema(parameters=[OpenApiParameter("to", str, required=True, description="Like /page/<id>.")])
    def backlinks(self, request: Request) -> Response:
        """The pages and documents that link to a page, document, list or file."""
        actor, address = actor_of(request), address_in(request.query_params.get("to", ""))
        if not address:
            raise Invalid("to: Must be an address like /page/<id>, /document/<id>, /list/<id> or /file/<id>.")
        if not resolve(actor, [address]):
            raise NotFound("Nothing was found at that address")
        return Response({"backlinks": [_as_json(*each) for each in links.backlinks(actor, address)]})


class V1SearchViewSet(SearchViewSet):
    """Searches pages, or the `types` that are asked for."""

    credentials = Credentials.KEY
    usual_types = ["page"]

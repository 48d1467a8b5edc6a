from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of, writer_of
from apps.core.api import pagination
from apps.core.api.etags import IF_MATCH, if_match
from apps.core.api.fields import CamelCase, Flag, Object, OptionalText, Text, Timestamp
from apps.core.api.schema import one
from apps.pages.api.base import OnePageViewSet
from apps.pages.api.internal import ONE_PAGE, page_reply
from apps.pages.services import history, snapshots

MOST_LISTED = 50


class NewVersionSerializer(CamelCase):
    change_description = OptionalText(max_length=2000)


class VersionSerializer(NewVersionSerializer):
    id = Text()
    page_id = Text()
    title = Text()
    content = Object()
    automatic = Flag(help_text="Automatic versions are thinned with age")
    created_at = Timestamp()
    created_by = Text(
        source="created_by_id", allow_null=True, help_text="A user's id; null for a share's visitor"
    )


class VersionListSerializer(CamelCase):
    versions = VersionSerializer(source="rows", many=True)
    has_more = Flag()
    next_cursor = Text(allow_null=True)


class VersionViewSet(OnePageViewSet):
    """A page's history."""

    bodies = {"create": NewVersionSerializer}
    replies = {
        "list": VersionListSerializer,
        "restore": ONE_PAGE,
        **dict.fromkeys(["create", "retrieve"], one("version", VersionSerializer)),
    }

    @extend_schema(parameters=pagination.PARAMETERS)
    def list(self, request: Request, id: str) -> Response:
        """Newest first, at most 50 at a time."""
        batch = pagination.paginate(
            request, snapshots.versions_of(self.page().pk), pagination.NEWEST_FIRST, most=MOST_LISTED
        )
        return Response(VersionListSerializer(batch).data)

    def create(self, request: Request, id: str) -> Response:
        """Keep the page's present title and text as a version that is never thinned."""
        version = history.create_version(actor=actor_of(request), page=self.page(), **self.body())
        return Response({"version": VersionSerializer(version).data})

    def retrieve(self, request: Request, id: str, version_id: str) -> Response:
        return Response({"version": VersionSerializer(history.version_in(self.page(), version_id)).data})

    @extend_schema(parameters=[IF_MATCH])
    def restore(self, request: Request, id: str, version_id: str) -> Response:
        """Bring back a version's title and text. What they replace becomes a version."""
        page = history.restore_version(
            actor=actor_of(request),
            page=self.page(),
            version_id=version_id,
            writer=writer_of(request),
            if_match=if_match(request),
        )
        return page_reply(page)

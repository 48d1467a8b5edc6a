from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api.credentials import Credentials, is_read_only
from apps.core.api.etags import IF_MATCH, etag
from apps.core.api.fields import CamelCase, Flag, Object, SuccessSerializer, Text, Timestamp
from apps.core.api.schema import many, one
from apps.core.api.views import ApiViewSet, success
from apps.core.ids import new_ulid
from apps.links import services as links
from apps.links.access import NOT_INDEXED, access_link, count_visit, is_withheld, link_to
from apps.links.serializers import PublicShareSerializer, ShareOptionsSerializer, ShareTermsSerializer
from apps.pages.api.base import OnePageViewSet, edit_from
from apps.pages.api.fields import Document, Title
from apps.pages.api.serializers import InternalSaveSerializer
from apps.pages.publishing.content import public_content, public_cover
from apps.pages.publishing.searching import search_site
from apps.pages.publishing.site import Site
from apps.pages.services import sharing
from apps.pages.services.editing import Saved


class ShareSerializer(ShareTermsSerializer):
    page_id = Text(source="key")


class PublicPageSerializer(CamelCase):
    id = Text()
    title = Text()
    icon = Text(allow_null=True)
    cover = Text(allow_null=True)
    content = Object()
    revision = serializers.IntegerField()
    created_at = Timestamp()
    updated_at = Timestamp()


class PublicReplySerializer(serializers.Serializer):
    page = PublicPageSerializer()
    share = PublicShareSerializer()
    merged = Flag(required=False)


class SiteEntrySerializer(CamelCase):
    id = Text()
    parent_id = Text(allow_null=True)
    title = Text()
    icon = Text(allow_null=True)


class SiteHitSerializer(CamelCase):
    id = Text()
    title = Text()
    title_highlight = Text(help_text="HTML: escaped text, and `<mark>`")
    highlight = Text(help_text="The same, of the passage that matches")


class PublicChangeSerializer(InternalSaveSerializer):
    title = Title()
    content = Document(required=False)


class ShareViewSet(OnePageViewSet):
    """A page's public link."""

    bodies = {"create": ShareOptionsSerializer}
    replies = {
        "retrieve": one("share", ShareSerializer, allow_null=True),
        "create": one("share", ShareSerializer),
        "destroy": SuccessSerializer,
    }

    def retrieve(self, request: Request, id: str) -> Response:
        if (share := link_to(self.page().address)) is None:
            return Response({"share": None})
        data = ShareSerializer(share).data
        if is_withheld(share, actor_of(request), read_only=is_read_only(request)):
            data.update(id=None, url=None)
        return Response({"share": data})

    def create(self, request: Request, id: str) -> Response:
        """Share the page, or change the options that are sent."""
        share = links.publish(actor=actor_of(request), address=self.page().address, options=self.body())
        return Response({"share": ShareSerializer(share).data})

    def destroy(self, request: Request, id: str) -> Response:
        links.unpublish(actor=actor_of(request), address=self.page().address)
        return success()


@extend_schema(parameters=[OpenApiParameter("X-Share-Password", str, "header")])
class PublicPageViewSet(ApiViewSet):
    """A shared page. Needs no account. An expired link is 410."""

    credentials = Credentials.NONE
    bodies = {"update": PublicChangeSerializer}
    replies = dict.fromkeys(["retrieve", "update"], PublicReplySerializer)

    def retrieve(self, request: Request, share_id: str) -> Response:
        site = _site(request, share_id)
        return _public_reply(site, Saved(site.top))

    @extend_schema(parameters=[IF_MATCH])
    def update(self, request: Request, share_id: str) -> Response:
        site, body = _site(request, share_id), self.body()
        # Visitors cannot be told apart, so a write from no editor counts as a new writer's.
        writer = f"guest:{body['editor_id'][:50]}" if "editor_id" in body else f"guest:{new_ulid()}"
        edit = edit_from(request, body, writer)
        return _public_reply(site, sharing.edit_shared_page(site=site, edit=edit))


@extend_schema(parameters=[OpenApiParameter("X-Share-Password", str, "header")])
class PublicSiteViewSet(ApiViewSet):
    """A shared page with the subpages that its link includes. Needs no account."""

    credentials = Credentials.NONE
    replies = {
        "list": many("pages", SiteEntrySerializer),
        "retrieve": PublicReplySerializer,
        "search": many("results", SiteHitSerializer),
    }

    def list(self, request: Request, share_id: str) -> Response:
        """All of them, in reading order."""
        entries = _site(request, share_id).entries.values()
        return Response({"pages": SiteEntrySerializer(entries, many=True).data}, headers=NOT_INDEXED)

    @extend_schema(operation_id="public_subpage_retrieve")
    def retrieve(self, request: Request, share_id: str, page_id: str) -> Response:
        site = _site(request, share_id)
        return _public_reply(site, Saved(site.page(page_id)))

    @extend_schema(parameters=[OpenApiParameter("q", str)])
    def search(self, request: Request, share_id: str) -> Response:
        site = _site(request, share_id)
        count_visit(request)
        hits = search_site(site, request.query_params.get("q", ""))
        return Response({"results": SiteHitSerializer(hits, many=True).data}, headers=NOT_INDEXED)


def _site(request: Request, token: str) -> Site:
    visit = access_link(request, token, only="page")
    return Site(visit.link, visit.subject)


def _public_reply(site: Site, saved: Saved) -> Response:
    page, editable = saved.page, site.link.allow_editing and saved.page.pk == site.top.pk
    data = PublicReplySerializer({"page": page, "share": site.link, "merged": saved.merged}).data
    data["page"].update(content=public_content(site, page, editable=editable), cover=public_cover(site, page))
    return Response(data, headers=etag(page.revision) | NOT_INDEXED)

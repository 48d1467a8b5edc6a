"""Pages made from other pages, and from templates."""

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of, writer_of
from apps.core.api import naming
from apps.core.api.credentials import Credentials
from apps.core.api.fields import CamelCase, Flag, Object, OptionalText, Text
from apps.core.api.schema import many
from apps.core.api.views import ApiViewSet
from apps.pages.api.base import OnePageViewSet
from apps.pages.api.fields import Title
from apps.pages.api.serializers import InternalPageSerializer, InternalPageSummarySerializer
from apps.pages.builtin_templates import builtin_templates
from apps.pages.services.duplicating import duplicate_page


class DuplicateSerializer(CamelCase):
    include_subpages = Flag(required=False)
    title = Title()
    parent_id = OptionalText(max_length=100, help_text="Default: just after the original")
    is_template = Flag(required=False)


class DuplicatedSerializer(CamelCase):
    page = InternalPageSerializer()
    all_pages = InternalPageSummarySerializer(many=True)
    count = serializers.IntegerField()


class TemplateSerializer(serializers.Serializer):
    id = Text()
    name = Text()
    description = Text()
    icon = Text()
    content = Object()


class DuplicateViewSet(OnePageViewSet):
    """Copy a page with its tags and attachments. This is also how one of your own templates is used."""

    bodies = {"create": DuplicateSerializer}
    replies = {"create": DuplicatedSerializer}

    def create(self, request: Request, id: str) -> Response:
        page = self.page()
        naming.refuse(request, "properties", "icon", "cover", because="Change the copy once it is made.")
        copies = duplicate_page(actor=actor_of(request), page=page, writer=writer_of(request), **self.body())
        return Response(
            DuplicatedSerializer({"page": copies[0], "all_pages": copies, "count": len(copies)}).data
        )


class TemplateViewSet(ApiViewSet):
    """The built-in templates. Needs no credentials. Your own are at `/api/pages?is_template=true`."""

    credentials = Credentials.NONE
    replies = {"list": many("templates", TemplateSerializer)}

    def list(self, request: Request) -> Response:
        return Response({"templates": TemplateSerializer(builtin_templates(), many=True).data})

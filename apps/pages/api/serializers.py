"""Each shape once in snake_case, for v1, with an `Internal` twin in camelCase."""

from typing import Any

from rest_framework import serializers

from apps.core.api.etags import Revision
from apps.core.api.fields import CamelCase, Flag, Object, OptionalText, Text, Timestamp, Whole
from apps.pages.api.fields import Cover, Document, Markdown, Title


class WorkspaceId(Text):
    """Programs expect a string, also of a page that is in no workspace."""

    def get_attribute(self, instance: Any) -> str:
        return super().get_attribute(instance) or ""


class PageSummarySerializer(serializers.Serializer):
    id = Text()
    workspace_id = WorkspaceId(help_text="Empty for the page of a list's row")
    parent_id = Text(allow_null=True)
    title = Text()
    icon = Text(allow_null=True)
    cover = Text(allow_null=True)
    path = serializers.ListField(source="ancestor_ids", child=Text())
    depth = serializers.IntegerField()
    position = serializers.IntegerField()
    is_template = Flag()
    full_width = Flag()
    properties = Object()
    revision = serializers.IntegerField(help_text="The ETag's value")
    created_at = Timestamp()
    updated_at = Timestamp()
    deleted_at = Timestamp(source="trashed_at", allow_null=True, help_text="When it went to the trash")


class PageSerializer(PageSummarySerializer):
    content = Object(required=False, help_text="TipTap JSON. In v1, only with include_blocks=true.")


class V1PageSerializer(PageSerializer):
    markdown = Text(required=False, help_text="Only with include_markdown=true")


class PageListSerializer(serializers.Serializer):
    pages = PageSummarySerializer(source="rows", many=True)
    has_more = Flag()
    next_cursor = Text(allow_null=True)


class PageFieldsSerializer(serializers.Serializer):
    parent_id = OptionalText(max_length=100)
    title = Title()
    icon = OptionalText(max_length=64)
    cover = Cover()
    is_template = Flag(required=False)
    full_width = Flag(required=False, help_text="The text fills the window's width")
    properties = Object(required=False)
    content = Document(required=False)
    markdown = Markdown(required=False, help_text="In place of content")


class PrivacySerializer(serializers.Serializer):
    private = Flag(required=False, help_text="Only you can open it, until you share it")


class NewPageSerializer(PageFieldsSerializer, PrivacySerializer):
    workspace_id = Text(max_length=100)


class SaveSerializer(serializers.Serializer):
    base_revision = Revision(required=False, allow_null=True, help_text="Merge with what was saved since")
    editor_id = Text(max_length=64, required=False, help_text="Names one open editor; see docs/saving.md")
    save_number = Whole(min_value=1, max_value=2**31 - 1, required=False)

    def validate(self, attrs: dict) -> dict:
        if ("editor_id" in attrs) != ("save_number" in attrs):
            raise serializers.ValidationError("An editor's id and its save number go together.")
        return attrs


class PageChangeSerializer(PageFieldsSerializer, SaveSerializer):
    pass


class MoveSerializer(serializers.Serializer):
    parent_id = Text(max_length=100, allow_null=True, help_text="null for the top level")
    before_id = OptionalText(max_length=100, help_text="The new sibling to go before. Default: the end.")
    to_workspace_id = OptionalText(max_length=100, help_text="To move it to another workspace of yours")


class InternalPageSummarySerializer(CamelCase, PageSummarySerializer):
    pass


class InternalPageSerializer(CamelCase, PageSerializer):
    pass


class InternalPageListSerializer(CamelCase, PageListSerializer):
    pages = InternalPageSummarySerializer(source="rows", many=True)


class InternalSavedSerializer(serializers.Serializer):
    page = InternalPageSerializer()
    merged = Flag(help_text="The page holds other changes than yours")


class InternalFieldsSerializer(CamelCase, PageFieldsSerializer):
    def to_internal_value(self, data: dict) -> dict:
        """A `markdown` that is no text, or is empty beside `content`, is a field of the client's own."""
        markdown = data.get("markdown")
        if not isinstance(markdown, str) or (not markdown and "content" in data):
            data = {name: value for name, value in data.items() if name != "markdown"}
        return super().to_internal_value(data)


class InternalNewPageSerializer(InternalFieldsSerializer, PrivacySerializer):
    workspace_id = OptionalText(max_length=100, help_text="Default: the parent's, or else your first")


class InternalSaveSerializer(CamelCase, SaveSerializer):
    pass


class InternalPageChangeSerializer(InternalSaveSerializer, InternalFieldsSerializer):
    pass


class PropertiesSerializer(serializers.Serializer):
    properties = Object()


class InternalMoveSerializer(CamelCase):
    page_id = Text(max_length=100)
    new_parent_id = OptionalText(max_length=100, help_text="null for the top level")
    before_id = OptionalText(max_length=100, help_text="The new sibling to go before. Default: the end.")
    to_workspace_id = OptionalText(max_length=100, help_text="To move it to another workspace of yours")


class ReorderSerializer(CamelCase):
    page_ids = serializers.ListField(child=Text(max_length=100), max_length=20_000)

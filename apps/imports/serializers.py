from rest_framework import serializers

from apps.core.api.fields import CamelCase, Flag, OptionalText, Text, Timestamp, Whole
from apps.jobs.models import Status


class ImportUploadSerializer(CamelCase):
    file = serializers.FileField(max_length=255, help_text="A zip")
    workspace_id = OptionalText(help_text="Default: the parent's, or the first that you joined.")
    parent_id = OptionalText(help_text="The page to import into. Default: the top level.")


class ImportSerializer(CamelCase):
    id = Text()
    workspace_id = Text()
    parent_id = Text(allow_null=True)
    filename = Text()
    status = Text(help_text=f"One of {', '.join(Status.values)}")
    done = Whole()
    total = Whole(help_text="0 until the zip has been looked through")
    error = Text(allow_null=True)
    page_ids = serializers.ListField(child=Text(), help_text="The top pages that it made")
    list_ids = serializers.ListField(child=Text())
    counts = serializers.DictField(child=Whole())
    created_at = Timestamp()
    finished_at = Timestamp(allow_null=True)


class ImportNoteSerializer(serializers.Serializer):
    file = Text()
    message = Text()


class ImportDetailSerializer(ImportSerializer):
    notes = serializers.DictField(
        child=ImportNoteSerializer(many=True), help_text="Under failed, skipped, warnings and brokenLinks"
    )


class ImportListSerializer(CamelCase):
    imports = ImportSerializer(many=True)
    has_more = Flag()
    next_cursor = Text(allow_null=True)


StartedImportSerializer = type(
    "StartedImportSerializer",
    (serializers.Serializer,),
    {
        "import": ImportDetailSerializer(),
        "repeated": Flag(help_text="This zip is already imported to this place, by the import given"),
    },
)

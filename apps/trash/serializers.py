from rest_framework import serializers

from apps.core.api.fields import CamelCase, Flag, Text, Timestamp


class TrashedBySerializer(serializers.Serializer):
    id = Text()
    name = Text(source="display_name")


class TrashItemSerializer(CamelCase, serializers.Serializer):
    id = Text(source="item.pk")
    type = Text(source="item.type")
    title = Text(source="item.title")
    place = serializers.ListField(child=Text(), help_text="What it was in, from the outside in")
    contents = Text(source="item.contents", help_text="What went along")
    trashed_at = Timestamp(source="item.trashed_at")
    trashed_by = TrashedBySerializer(source="item.trashed_by", allow_null=True)
    expires_at = Timestamp(allow_null=True)
    can_restore = Flag()
    can_delete = Flag()


class TrashListSerializer(CamelCase, serializers.Serializer):
    items = TrashItemSerializer(source="shown", many=True)
    has_more = Flag(source="batch.has_more")
    next_cursor = Text(source="batch.next_cursor", allow_null=True)


class RestoredItemSerializer(serializers.Serializer):
    title = Text(help_text="As it is called now")
    url = Text()
    note = Text(help_text="A sentence, if it is not where it was")


class TrashRestoreSerializer(serializers.Serializer):
    success = Flag()
    restored = RestoredItemSerializer(help_text="The first, if there were several")
    count = serializers.IntegerField()


class TrashEmptiedSerializer(serializers.Serializer):
    success = Flag()
    count = serializers.IntegerField()

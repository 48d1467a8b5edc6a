from rest_framework import serializers

from apps.core.api.fields import CamelCase, Flag, Object, OptionalText, Text, Timestamp
from apps.notifications.models import Status
from apps.notifications.services import ACTIONS

LONGEST_URL = 4000


class NewNotificationSerializer(serializers.Serializer):
    type = Text(max_length=100, required=False, help_text="Default: custom")
    title = Text(max_length=2000)
    message = OptionalText(max_length=100_000)
    image_url = OptionalText(max_length=LONGEST_URL)
    video_url = OptionalText(max_length=LONGEST_URL)
    link_url = OptionalText(max_length=LONGEST_URL)
    link_text = OptionalText(max_length=2000)
    page_id = OptionalText(max_length=100)
    metadata = Object(required=False)


class NotificationSerializer(NewNotificationSerializer):
    id = Text()
    status = serializers.ChoiceField(Status.choices)
    snoozed_until = Timestamp(source="asleep_until", allow_null=True)
    created_at = Timestamp()
    read_at = Timestamp(allow_null=True)
    archived_at = Timestamp(allow_null=True)


class NotificationListSerializer(serializers.Serializer):
    notifications = NotificationSerializer(source="batch.rows", many=True)
    unread_count = serializers.IntegerField()
    has_more = Flag(source="batch.has_more")
    next_cursor = Text(source="batch.next_cursor", allow_null=True)


class NotificationActionSerializer(serializers.Serializer):
    action = serializers.ChoiceField(ACTIONS)
    snoozed_until = Timestamp(required=False, allow_null=True, help_text="Needed to snooze")


class InternalNewNotificationSerializer(CamelCase, NewNotificationSerializer):
    pass


class InternalNotificationSerializer(CamelCase, NotificationSerializer):
    pass


class InternalNotificationListSerializer(CamelCase, NotificationListSerializer):
    notifications = InternalNotificationSerializer(source="batch.rows", many=True)

    def get_fields(self) -> dict[str, serializers.Field]:
        return {**super().get_fields(), "unread_count": serializers.IntegerField()}  # Clients use both.


class InternalNotificationActionSerializer(CamelCase, NotificationActionSerializer):
    pass


class PreferencesSerializer(serializers.Serializer):
    mail = Flag(help_text="Mail the comments, mentions and shares that stay unread")

from rest_framework import serializers

from apps.core.api.fields import CamelCase, Text, Timestamp


class MarkedThingSerializer(CamelCase):
    thing = Text(source="address", help_text="Its lasting address")
    type = Text(source="kind.name")
    title = Text(source="thing.title")
    icon = Text(source="thing.icon", allow_null=True, help_text="An emoji of its own")
    type_icon = Text(help_text="The name of a Lucide icon")
    url = Text(help_text="Of its screen")
    place = serializers.ListField(source="thing.place", child=Text(), help_text="What it is in")
    at = Timestamp(help_text="When you marked it, or last opened it")

from rest_framework import serializers

from apps.core.api.fields import CamelCase, Email, OptionalText, Text, Timestamp


class LoginSerializer(serializers.Serializer):
    email = Text(max_length=254)
    password = Text(trim_whitespace=False, max_length=4096)
    code = OptionalText(
        max_length=40, help_text="A TOTP or recovery code, if the account has a second factor"
    )


class ProfileSerializer(serializers.Serializer):
    name = Text(max_length=150, required=False)


class UserSerializer(CamelCase):
    id = Text()
    name = Text(allow_blank=True)
    email = Email()
    created_at = Timestamp(source="date_joined")


class TourSerializer(CamelCase):
    has_seen_tour = serializers.BooleanField()

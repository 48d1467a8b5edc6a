from rest_framework import serializers

from apps.core.api.fields import CamelCase, Email, Flag, OptionalText, Text, Timestamp


class LoginSerializer(serializers.Serializer):
    email = Text(max_length=254)
    password = Text(trim_whitespace=False, max_length=4096)
    code = OptionalText(
        max_length=40, help_text="A TOTP or recovery code, if the account has a second factor"
    )


class ProfileSerializer(CamelCase):
    name = Text(max_length=150, required=False, allow_blank=True)
    email = Text(max_length=254, required=False, help_text="It changes at once, and is then unconfirmed")
    password = Text(
        trim_whitespace=False,
        max_length=4096,
        required=False,
        allow_null=True,
        help_text="At least 6 characters",
    )
    current_password = Text(
        trim_whitespace=False,
        max_length=4096,
        required=False,
        allow_null=True,
        allow_blank=True,
        help_text="Needed with a new email or password. Empty, if the account has none.",
    )


class UserSerializer(CamelCase):
    id = Text()
    name = Text(allow_blank=True)
    email = Email()
    created_at = Timestamp(source="date_joined")


class TourSerializer(CamelCase):
    has_seen_tour = serializers.BooleanField()


class TourChangeSerializer(CamelCase):
    has_seen_tour = Flag(required=False, help_text="false shows the tour again")

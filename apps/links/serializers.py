from apps.core.api.fields import CamelCase, Flag, OptionalText, Text, Timestamp, Whole

CENTURY_SECONDS = 100 * 365 * 24 * 3600


class ShareOptionsSerializer(CamelCase):
    allow_editing = Flag(required=False)
    expires_in = Whole(
        min_value=1,
        max_value=CENTURY_SECONDS,
        required=False,
        allow_null=True,
        help_text="Seconds; null for never",
    )
    expires_at = Timestamp(required=False, allow_null=True, help_text="In place of expiresIn")
    password = OptionalText(max_length=1000, trim_whitespace=False, help_text="null for none")
    has_password = Flag(required=False, help_text="Without password, it must be as it is")


class PublicShareSerializer(CamelCase):
    id = Text(
        source="token", allow_null=True, help_text="If it allows editing, null for those who may not edit"
    )
    allow_editing = Flag()
    expires_at = Timestamp(allow_null=True)

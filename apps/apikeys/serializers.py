from rest_framework import serializers

from apps.apikeys.models import Scope
from apps.apikeys.services import LIFETIMES
from apps.core.api.fields import CamelCase, Text, Timestamp


class ApiKeySerializer(CamelCase):
    id = Text()
    name = Text()
    prefix = Text()
    scope = serializers.ChoiceField(Scope.choices)
    created_at = Timestamp()
    last_used_at = Timestamp(allow_null=True)
    expires_at = Timestamp(allow_null=True)


class NewApiKeySerializer(CamelCase):
    name = Text(max_length=100)
    expires_in = serializers.ChoiceField(list(LIFETIMES), required=False, allow_null=True, allow_blank=True)
    expires_at = Timestamp(required=False, allow_null=True, help_text="In place of expiresIn")
    scope = serializers.ChoiceField(Scope.choices, required=False)


class CreatedApiKeySerializer(CamelCase):
    key = Text(help_text="The secret. It is shown this once.")
    api_key = ApiKeySerializer()

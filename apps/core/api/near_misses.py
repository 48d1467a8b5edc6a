"""For request bodies in which an ignored field does harm: a key that never expires, a link open to all."""

from collections.abc import Mapping
from typing import Any, ClassVar

from rest_framework import serializers

from apps.core.api.fields import CamelCase, camel


# Takes its fields in snake_case too. A docstring would show in the schema of every subclass.
class Attentive(CamelCase):
    #: The key that replies wrap this object in, so that one can be sent back as it came.
    envelope: ClassVar[str] = ""
    #: Names that it does not take, though a caller might expect it to, with what to do instead.
    refused: ClassVar[Mapping[str, str]] = {}

    def to_internal_value(self, data: Any) -> Any:
        if self.envelope and isinstance(inner := data.get(self.envelope), dict):
            data = inner | data
        data = {camel(name): value for name, value in data.items()} | data
        if sent := {name: advice for name, advice in self.refused.items() if data.get(name)}:
            raise serializers.ValidationError(sent)
        return super().to_internal_value(data)

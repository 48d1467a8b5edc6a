from typing import Any

from django.conf import settings
from rest_framework import serializers

from apps.core import jsontext
from apps.core.api.fields import Object, OptionalText, Text
from apps.core.errors import TooLarge
from apps.pages.covers import cover_background, cover_image
from apps.pages.models import UNTITLED
from apps.richtext import document
from apps.richtext.markdown import from_markdown


class Title(Text):
    def __init__(self) -> None:
        super().__init__(max_length=2000, required=False, allow_blank=True)

    def run_validation(self, data: Any = serializers.empty) -> str:
        return super().run_validation(data) or UNTITLED


class Cover(OptionalText):
    def __init__(self) -> None:
        super().__init__(max_length=4000)

    def to_internal_value(self, data: Any) -> str:
        cover = super().to_internal_value(data)
        if not cover_background(cover) and not cover_image(cover):
            raise serializers.ValidationError(
                "Must be an http(s) URL, a #hex colour or a linear-gradient(...)."
            )
        return cover


class Document(Object):
    """TipTap JSON."""

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        try:
            document.validate(data)
        except document.InvalidDocument as error:
            raise serializers.ValidationError(str(error)) from error
        return data


class Markdown(Text):
    """Arrives as text, and comes out as a document."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(allow_blank=True, trim_whitespace=False, **kwargs)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        try:
            # The body that holds a document is one level itself.
            content = from_markdown(super().run_validation(data), max_depth=settings.MAX_JSON_DEPTH - 1)
        except document.InvalidDocument as error:
            raise serializers.ValidationError(str(error)) from error
        if len(jsontext.dumps(content)) > settings.MAX_JSON_BYTES:  # The editor could never save it again.
            raise TooLarge("As a page, this Markdown", settings.MAX_JSON_BYTES)
        return content

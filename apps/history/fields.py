"""Texts that are stored compressed. Each stands alone, so deleting one row can damage no other."""

import zlib
from typing import Any

from django.db import models

from apps.core.models import JSONTextField

#: Past this many bytes speed matters more, because a save waits for it.
LARGE = 100_000


def pack(text: str) -> bytes:
    raw = text.encode()
    return zlib.compress(raw, 1 if len(raw) > LARGE else 6)


def unpack(stored: bytes | memoryview) -> str:
    return zlib.decompress(stored).decode()


class PackedTextField(models.TextField):
    """To Python it is text. The database cannot search it."""

    def get_internal_type(self) -> str:
        return "BinaryField"

    def from_db_value(self, value: bytes | None, *_: Any) -> str | None:
        return None if value is None else unpack(value)

    def get_prep_value(self, value: Any) -> bytes | None:
        return None if value is None else pack(value)


class PackedJSONField(JSONTextField):
    def get_internal_type(self) -> str:
        return "BinaryField"

    def from_db_value(self, value: Any, *_: Any) -> Any:
        return None if value is None else super().from_db_value(unpack(value))

    def get_prep_value(self, value: Any) -> Any:
        return None if (text := super().get_prep_value(value)) is None else pack(text)

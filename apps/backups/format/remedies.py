"""What a restore does with a value that it cannot use, and that is not worth refusing the whole file for."""

import json
from collections.abc import Callable
from typing import Any, NamedTuple

from django.db import models
from django.utils import timezone


class Remedy(NamedTuple):
    outcome: str
    #: Takes the file's value and the field, and gives what to store.
    value: Callable[[Any, models.Field], Any]


def _default(value: Any, field: models.Field) -> Any:
    return field.get_default()


def _as_text(value: Any, field: models.Field) -> str:
    text = value if isinstance(value, str) else "" if value is None else json.dumps(value, ensure_ascii=False)
    return text[: field.max_length] or "Untitled"


def instead(stored: Any, outcome: str) -> Remedy:
    return Remedy(outcome, lambda value, field: stored)


OMITTED = Remedy("It was left out", _default)
RESET = Remedy("It was reset", _default)
NOW = Remedy("The present time was put in its place", lambda value, field: timezone.now())
AS_TEXT = Remedy("It was made into a text that fits", _as_text)

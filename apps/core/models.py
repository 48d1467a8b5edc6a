import json
from typing import Any

from django.db import models
from django.utils import timezone

from apps.core import jsontext
from apps.core.ids import new_ulid


class UlidModel(models.Model):
    id = models.CharField(primary_key=True, max_length=26, default=new_ulid, editable=False)

    class Meta:
        abstract = True


class JSONTextField(models.Field):
    """JSON kept as text. PostgreSQL's jsonb, which JSONField uses, reorders keys."""

    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *_: Any) -> Any:
        return None if value is None else {} if value == "{}" else json.loads(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else jsontext.dumps(value).decode()

    def value_to_string(self, obj: models.Model) -> Any:
        return self.value_from_object(obj)


class Event(models.Model):
    """Carries events between processes where there is no Redis. Rows last a few minutes."""

    topic = models.CharField(max_length=100)
    data = JSONTextField()
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.topic

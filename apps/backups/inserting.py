from typing import Any

from django.db import models

from apps.core import jsontext


def database_value(field: models.Field, value: Any, database: Any) -> Any:
    """As `insert_many` takes it, and free of the driver's wrappers, which cannot be spooled."""
    if value is None or isinstance(field, models.BinaryField):
        return value
    if isinstance(field, models.JSONField):
        return jsontext.dumps(value).decode()
    if isinstance(field, models.IntegerField):
        return int(value)
    return field.get_db_prep_save(value, database)

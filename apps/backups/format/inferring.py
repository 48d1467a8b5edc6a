"""The columns of a model that needs nothing special."""

from django.core.exceptions import ImproperlyConfigured
from django.db import models

from apps.accounts.models import User
from apps.backups.format.columns import AUTHOR, LINKED, PLAIN, Column, Id, Label, LabelRef, Me, Ref
from apps.core.models import JSONTextField

_TEXTS = (models.TextField, models.JSONField, JSONTextField)
_OTHERS = (
    models.CharField,
    models.IntegerField,
    models.BooleanField,
    models.DateField,
    models.FloatField,
    models.DecimalField,
    models.UUIDField,
    models.BinaryField,
)


def plain_columns(model: type[models.Model], **special: Column) -> dict[str, Column]:
    """Every field goes into the file, so a secret or a derived one must be among the `special`."""
    return {
        field.attname: special.get(field.attname) or _column(field) for field in model._meta.fields
    } | special


def _column(field: models.Field) -> Column:
    if isinstance(field, models.ForeignKey):
        if field.related_model is User:
            return AUTHOR if field.null and field.remote_field.on_delete is not models.CASCADE else Me()
        return LabelRef() if isinstance(field.target_field, models.AutoField) else Ref()
    if field.primary_key:
        return Label(field.attname) if isinstance(field, models.AutoField) else Id()
    if isinstance(field, _TEXTS):
        return LINKED
    if isinstance(field, _OTHERS):
        return PLAIN
    raise ImproperlyConfigured(f"A backup cannot carry {field}, which is a {type(field).__name__}.")

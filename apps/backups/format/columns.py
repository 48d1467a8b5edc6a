"""The ways in which a model's field can appear in a backup."""

import base64
import re
import sys
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db import models

from apps.core.api.fields import camel, timestamp
from apps.core.errors import Invalid
from apps.core.ids import is_ulid, parse_uuid
from apps.core.models import JSONTextField

#: Stands for the person whose backup it is, whose id differs from one instance to the next.
ME = "me"


class Column:
    """Not in the file. A restore gives it the model's default, unless the table's `finish` sets it."""


class Me(Column):
    """Not in the file: it is whoever restores."""


class Counter(Column):
    """Not in the file: a restore gives it a number higher than any that it has had."""


class Value(Column):
    """Checked against its field's type, and then by `check`, which returns what to store.

    With `links`, addresses inside it follow the ids that change.
    """

    def __init__(
        self, check: Callable[[Any], Any] | None = None, *, links: bool = False, name: str = ""
    ) -> None:
        self.check, self.links, self.name = check, links, name

    def key(self, attname: str) -> str:
        return self.name or camel(attname)

    def lookups(self, attname: str) -> Sequence[Any]:
        return (attname,)

    def write(self, values: Sequence[Any], user_id: str) -> Any:
        match value := values[0]:
            case datetime():
                return timestamp(value)
            case UUID() | date() | Decimal():
                return str(value)
            case bytes() | memoryview():
                return base64.b64encode(value).decode()
        return value

    def read(self, value: Any, field: models.Field) -> Any:
        if value is None:
            if not field.null:
                raise Invalid("Cannot be null.")
            return None
        value = self.typed(value, field)
        return self.check(value) if self.check else value

    def typed(self, value: Any, field: models.Field) -> Any:
        return _typed(value, field.target_field if isinstance(field, models.ForeignKey) else field)


class Mention(Value):
    """May hold the id of something in the file, and then follows it."""


class Id(Mention):
    """Kept unless something that stays has it. Tables that name one `space` share their ids."""

    def __init__(self, space: str = "") -> None:
        super().__init__()
        self.space = space

    def typed(self, value: Any, field: models.Field) -> Any:
        value = super().typed(value, field)
        if not isinstance(field, models.UUIDField) and not is_ulid(value):
            raise Invalid("Must be a ULID.")
        return value


class Ref(Mention):
    """The id of a row in the same file. No file can point at a row outside itself."""

    def __init__(self, table: str = "") -> None:
        super().__init__()
        self.table = table


class Address(Value):
    """The address of a row in the same file, in any table that has an `address`. It follows that row's id.

    A row about any other thing is in no backup, and a restore leaves it alone. An empty one is about nothing.
    """


class KeyOf(Address):
    """The address of a thing of one kind, which the file gives as its key alone. The file must have it."""

    def __init__(self, kind: str) -> None:
        super().__init__(name=f"{kind}Id")
        self.prefix = f"/{kind}/"

    def write(self, values: Sequence[Any], user_id: str) -> str:
        return values[0].removeprefix(self.prefix)

    def typed(self, value: Any, field: models.Field) -> str:
        return self.prefix + text(value, 36)


class Label(Value):
    """Stands for a serial number, which means nothing on another instance. It is made of these lookups."""

    def __init__(self, *parts: Any) -> None:
        super().__init__()
        self.parts = parts

    def lookups(self, attname: str) -> Sequence[Any]:
        return self.parts

    def write(self, values: Sequence[Any], user_id: str) -> str | None:
        return None if values[0] is None else "/".join(map(str, values))

    def typed(self, value: Any, field: models.Field) -> str:
        return text(value, 200)


class LabelRef(Label):
    """The `Label` of a row in the same file. Without `parts`, it has that label's, through the field."""

    def __init__(self, table: str = "", *parts: Any) -> None:
        super().__init__(*parts)
        self.table = table


class Author(Value):
    """A user. Someone who is not working with the restorer becomes null, so the field must allow that."""

    def key(self, attname: str) -> str:
        return camel(attname.removesuffix("_id"))

    def write(self, values: Sequence[Any], user_id: str) -> Any:
        return ME if values[0] == user_id else values[0]


class Secret(Value):
    """The file says only whether there was one."""

    def write(self, values: Sequence[Any], user_id: str) -> bool:
        return bool(values[0])

    def typed(self, value: Any, field: models.Field) -> bool:
        return _typed(value, models.BooleanField())


def text(value: Any, longest: int | None = None) -> str:
    if not isinstance(value, str):
        raise Invalid("Must be a string.")
    if longest and len(value) > longest:
        raise Invalid(f"Cannot be longer than {longest} characters.")
    return value


def whole(value: Any, lowest: int, highest: int) -> int:
    if type(value) is not int or not lowest <= value <= highest:
        raise Invalid(f"Must be a whole number from {lowest} to {highest}.")
    return value


def json_object(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise Invalid("Must be an object.")
    return value


def json_list(value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise Invalid("Must be a list.")
    return value


def strings(value: Any) -> list[str]:
    return [text(each) for each in json_list(value)]


def binary(value: Any) -> bytes:
    try:
        return base64.b64decode(text(value), validate=True)
    except ValueError as error:
        raise Invalid("Must be base64.") from error


def matching(pattern: str, what: str) -> Callable[[str], str]:
    def check(value: str) -> str:
        if not re.fullmatch(pattern, value):
            raise Invalid(f"Must be {what}.")
        return value

    return check


def _typed(value: Any, field: models.Field) -> Any:
    match field:
        case models.CharField() | models.TextField():
            if field.choices and value not in (allowed := [choice for choice, _ in field.flatchoices]):
                raise Invalid(f"Must be one of {', '.join(allowed)}.")
            return text(value, field.max_length)
        case JSONTextField() | models.JSONField():
            return value
        case models.DateTimeField():
            return _moment(value)
        case models.DateField() | models.DecimalField():
            return _cleaned(text(value), field)
        case models.FloatField():
            if type(value) not in (int, float) or abs(value) > sys.float_info.max:
                raise Invalid("Must be a number.")
            return float(value)
        case models.IntegerField():
            kind = field.get_internal_type()
            highest = 2**62 if "Big" in kind else 2**31 - 2**20  # With room to count on.
            return whole(value, 0 if "Positive" in kind else -highest, highest)
        case models.BooleanField():
            if not isinstance(value, bool):
                raise Invalid("Must be true or false.")
            return value
        case models.UUIDField():
            if (uuid := parse_uuid(text(value))).int <= 1:  # These two mean "the top" and "malformed".
                raise Invalid("Must be a UUID.")
            return str(uuid)
        case models.BinaryField():
            return binary(value)
    raise TypeError(f"A backup cannot carry a {type(field).__name__}")


def _cleaned(value: str, field: models.Field) -> Any:
    try:
        return field.clean(value, None)
    except ValidationError as error:
        raise Invalid(error.messages[0][:200]) from error


def _moment(value: Any) -> datetime:
    try:
        moment = datetime.fromisoformat(text(value))
        return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
    except (ValueError, OverflowError) as error:
        raise Invalid("Must be a time like 2025-01-15T10:00:00.000Z.") from error


PLAIN, LINKED, AUTHOR = Value(), Value(links=True), Author()
OBJECT = Value(json_object, links=True)
#: Set by the table's `finish`, or by the database.
DERIVED = Column()
#: Means something only to a key, a login, an editor or a job on this instance. It takes its default.
LOCAL = Column()
TIMES = {"created_at": PLAIN, "updated_at": PLAIN}
#: What the history policy notes on a version. It judges a restored one afresh.
NOTES = dict.fromkeys(["cause", "excerpt", "spent", "reviews", "size", "unshared"], LOCAL)

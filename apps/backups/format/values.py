"""Checks of single values, as the API makes them. Each returns what to store."""

from typing import Any

from apps.backups.format.columns import text, whole
from apps.core.errors import Invalid
from apps.documents.services.assets import LONGEST_PATH
from apps.lists.api.serializers import ListViewSerializer
from apps.lists.columns import MOST_OPTIONS, TYPES, Column, check_columns
from apps.notifications.models import Status
from apps.pages.covers import cover_background, cover_image, is_hex_colour
from apps.richtext import document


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


def rich_text(value: Any) -> document.Node:
    try:
        document.validate(value)
    except document.InvalidDocument as error:
        raise Invalid(str(error)) from error
    return value


def cover(value: str) -> str:
    if not cover_background(text(value, 4000)) and not cover_image(value):
        raise Invalid("Must be an http(s) URL, a #hex colour or a linear-gradient(...).")
    return value


def colour(value: str) -> str:
    if not is_hex_colour(value):
        raise Invalid("Must be a hex colour, like #ef4444.")
    return value


def clock(value: Any) -> int:
    return whole(value, 0, 2**48)


def version_number(value: Any) -> int:
    return whole(value, 1, 10**8)


def lineage(value: Any) -> list[list[int]]:
    if any(len(json_list(step)) != 2 for step in json_list(value)):
        raise Invalid("Must be a list of pairs: a version's number and a clock.")
    return [[version_number(number), clock(moment)] for number, moment in value]


def asset_path(value: str) -> str:
    if len(value.encode()) > LONGEST_PATH or {"", ".", ".."} & set(value.split("/")):
        raise Invalid(f"Must be a path inside the project, of at most {LONGEST_PATH} bytes.")
    return value


def list_columns(value: Any) -> list[dict[str, Any]]:
    columns = [_list_column(json_object(each)) for each in json_list(value)]
    check_columns(columns)
    return [column.as_json() for column in columns]


def _list_column(given: dict[str, Any]) -> Column:
    key, label, kind = (given.get(name) for name in ("key", "label", "type"))
    options, required = strings(given.get("options", [])), given.get("required", False)
    if not (isinstance(key, str) and isinstance(label, str) and isinstance(required, bool)):
        raise Invalid("A column needs a key and a label, and its `required` is true or false.")
    if not isinstance(kind, str) or kind not in TYPES:
        raise Invalid(f"A column's type must be one of {', '.join(TYPES)}.")
    if len(options) > MOST_OPTIONS:
        raise Invalid(f"A column cannot have more than {MOST_OPTIONS} options.")
    return Column(key, label, kind, options, required)


def list_view(value: Any) -> dict[str, Any]:
    view = ListViewSerializer(data=json_object(value))
    if not view.is_valid():
        raise Invalid(f"Its {', '.join(view.errors)} cannot be used.")
    return dict(view.validated_data)


def inbox_state(value: str) -> str:
    if value == Status.ARCHIVED:
        raise Invalid("Must be the status before archiving. Set archivedAt instead.")
    return value

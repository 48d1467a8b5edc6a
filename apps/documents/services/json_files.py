"""A document's content as a JSON value."""

import json
from typing import Any

from django.conf import settings

from apps.core import jsontext
from apps.core.errors import Invalid, TooLarge
from apps.documents.models import Document, Format
from apps.documents.services import texts
from apps.documents.services.editing import Write, rewrite, update_document
from apps.projects.services import writing


def value_of(document: Document) -> Any:
    content = document.text.content
    return jsontext.parse(content.encode()) if document.format == Format.JSON else content


def replace_content(write: Write, uuid: str, value: Any) -> Document:
    if write.document(uuid).format == Format.JSON:
        return update_document(write, uuid, content=_written(value))
    if not isinstance(value, str):
        raise Invalid("content: A Markdown document's content must be a string.")
    return update_document(write, uuid, content=value)


def apply_updates(write: Write, uuid: str, updates: list[dict[str, Any]]) -> Document:
    """All or none. The content is read under the lock, so concurrent updates each build on the last."""
    with writing(write.actor, write.version):
        document = write.document(uuid)
        value = value_of(document)
        for number, update in enumerate(updates):
            try:
                # A copy, because a later update may change it, and the reply repeats what was sent.
                set_at(value, update["path"], json.loads(jsontext.dumps(update["value"])))
            except Invalid as error:
                raise Invalid(f"updates[{number}]: {error.message}") from error
        jsontext.check_depth(value)
        rewrite(write, document, texts.prepare(_written(value), Format.JSON))
    return document


def set_at(value: Any, path: list[Any], new: Any) -> None:
    for depth, step in enumerate(path):
        last, where = depth == len(path) - 1, json.dumps(path[:depth], ensure_ascii=False)[:200]
        if isinstance(value, dict):
            if not isinstance(step, str):
                raise Invalid(f"type mismatch: {where} is an object, so its key must be a string")
            if not last and step not in value:
                raise Invalid(f"invalid path: {where} has no key '{step[:100]}'")
        elif isinstance(value, list):
            if type(step) is not int:
                raise Invalid(f"type mismatch: {where} is a list, so its index must be an integer")
            if not 0 <= step < len(value) + last:
                raise Invalid(f"index out of bounds: {where} has {len(value)} items")
            if step == len(value):
                value.append(None)
        else:
            raise Invalid(f"type mismatch: {where} is neither an object nor a list")
        if last:
            value[step] = new
        value = value[step]


def _written(value: Any) -> str:
    """Indented for people to read, unless that alone would pass the limit."""
    compact = jsontext.dumps(value)
    if len(compact) > settings.MAX_JSON_BYTES:
        raise TooLarge("The file", settings.MAX_JSON_BYTES)
    small = len(compact) < settings.MAX_JSON_BYTES / 100
    indented = json.dumps(value, indent=2, ensure_ascii=False) if small else ""
    return indented if 0 < len(indented) < settings.MAX_JSON_BYTES / 4 else compact.decode()

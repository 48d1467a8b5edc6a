"""What a request names, wherever it does so: in the query or the body, in snake_case or camelCase.

A write that overlooked one of these would act on a default, or on more than was meant, and answer success.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any
from uuid import UUID

from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from apps.core import jsontext
from apps.core.api.fields import camel
from apps.core.errors import Invalid

_UUID = re.compile(r"[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}", re.IGNORECASE)

#: A name as the request spells it, and its value.
Mention = tuple[str, Any]


@cache
def spellings(name: str) -> tuple[str, ...]:
    return tuple(
        dict.fromkeys([name, re.sub("[A-Z]", lambda letter: f"_{letter[0].lower()}", name), camel(name)])
    )


def sent_fields(request: Request) -> Mapping[str, Any]:
    """The body of a write, also where the route takes none, or takes another type."""
    if request.method in SAFE_METHODS:
        return {}
    if request.negotiator.select_parser(request, request.parsers):  # type: ignore[union-attr, arg-type]
        data = request.data
    elif request.content_type.startswith("multipart/"):
        data = request._request.POST
    else:  # `curl -d` calls anything a form.
        raw = request._request.body.lstrip()
        data = jsontext.parse(raw) if raw[:1] in (b"{", b"[") else QueryDict(raw)
    if data and not isinstance(data, Mapping):
        raise Invalid("The request body must be a JSON object")
    return data if isinstance(data, Mapping) else {}


def mentions_in(fields: Mapping[str, Any], *names: str) -> Iterator[Mention]:
    for key in (key for name in names for key in spellings(name) if key in fields):
        for value in fields.getlist(key) if isinstance(fields, MultiValueDict) else [fields[key]]:
            yield key, value


def mentions(request: Request, *names: str) -> list[Mention]:
    return [*mentions_in(sent_fields(request), *names), *mentions_in(request.query_params, *names)]


def agreed(found: list[Mention]) -> Any:
    """The one value that all of them have."""
    first, value = found[0]
    for key, other in found[1:]:
        if isinstance(other, UploadedFile):
            raise Invalid(f"{key}: Send one file at a time.")
        if not same(value, other):
            both = f"{first} and {key} disagree" if key != first else f"{key} is given twice, and differently"
            raise Invalid(f"{both}. Send one of them.")
    return value


def same(one: Any, other: Any) -> bool:
    return one == other or _as_text(one) == _as_text(other)


def _as_text(value: Any) -> Any:
    """A query has only text, and a UUID may come without its dashes."""
    if not isinstance(value, str | int | UUID):
        return value
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return text.replace("-", "").lower() if _UUID.fullmatch(text) else text


def named(request: Request, *names: str) -> str | None:
    """The target that goes by these names. None, which means the default, only if none is named."""
    found = [(key, value) for key, value in mentions(request, *names) if value not in (None, "")]
    for key, value in found:
        if type(value) not in (str, int):
            raise Invalid(f"{key}: Must name one thing, or be left out.")
    return str(agreed(found)) if found else None


def is_echo(fields: Mapping[str, Any]) -> bool:
    """Whether it is a whole object from an earlier reply, which has fields that no write takes."""
    return ("id" in fields or "uuid" in fields) and ("created_at" in fields or "createdAt" in fields)


def confirm(request: Request, **actual: Any) -> None:
    """Refuse a write that says something else of what its address leads to, such as another workspace."""
    if request.method in SAFE_METHODS:
        return
    fields = sent_fields(request)
    if is_echo(fields):
        in_address = (request.parser_context or {})["kwargs"].values()
        if not any(same(fields.get("id", fields.get("uuid")), each) for each in in_address):
            fields = {}  # It describes the thing that it is a copy of.
    for name, value in actual.items():
        for key, given in (*mentions_in(fields, name), *mentions_in(request.query_params, name)):
            if given is not None and not same(given, value):
                raise Invalid(f"{key}: Does not match what this request changes, and cannot be set here.")


def refuse(request: Request, *names: str, because: str) -> None:
    """For names that the route cannot honour, and whose sender would take success for more than it is."""
    fields = sent_fields(request)
    refuse_in({} if is_echo(fields) else fields, *names, because=because)
    refuse_in(request.query_params, *names, because=because)


def refuse_in(fields: Mapping[str, Any], *names: str, because: str) -> None:
    for key, value in mentions_in(fields, *names):
        if value:
            raise Invalid(f"{key}: {because}")

"""Reads and writes users' JSON without changing it: key order and integers of any size survive."""

import json
import math
import re
from collections.abc import Iterator
from typing import Any

import orjson
from django.conf import settings

from apps.core.errors import Invalid

# PostgreSQL cannot store NUL, and no encoding can carry half of a surrogate pair.
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_SUSPECT_ESCAPE = re.compile(r"\\u(?:0000|[dD][89a-fA-F])")


def parse(raw: bytes) -> Any:
    """Parse JSON from outside, refusing whatever could not be stored and sent back."""
    try:
        text = raw.decode(json.detect_encoding(raw))
        value = json.loads(text, parse_float=_finite, parse_constant=_finite)
    except UnicodeDecodeError as error:
        raise Invalid(f"The JSON is not valid UTF-8 (at byte {error.start})") from error
    except RecursionError as error:
        raise _too_deep() from error
    except ValueError as error:
        raise Invalid(f"Invalid JSON: {error}") from error
    check_depth(value)
    if _SUSPECT_ESCAPE.search(text) and any(_UNSTORABLE.search(string) for string in _strings(value)):
        raise Invalid("Text cannot contain NUL characters or unpaired surrogates")
    return value


def dumps(value: Any) -> bytes:
    try:
        return orjson.dumps(value)
    except orjson.JSONEncodeError:  # An integer past 64 bits.
        return json.dumps(value, ensure_ascii=False, separators=(",", ":")).encode()


def check_depth(value: Any) -> None:
    for depth, _ in enumerate(_levels(value), start=1):
        if depth > settings.MAX_JSON_DEPTH:
            raise _too_deep()


def _levels(value: Any) -> Iterator[list[Any]]:
    """The objects and arrays at each depth in turn."""
    level = [value] if isinstance(value, dict | list) else []
    while level:
        yield level
        level = [
            child
            for item in level
            for child in (item.values() if type(item) is dict else item)
            if type(child) is dict or type(child) is list
        ]


def _strings(value: Any) -> Iterator[str]:
    for level in _levels([value]):
        for item in level:
            children = [*item, *item.values()] if isinstance(item, dict) else item
            yield from (child for child in children if isinstance(child, str))


def _finite(literal: str) -> float:
    if not math.isfinite(number := float(literal)):
        raise ValueError(f"{literal[:30]} is not a finite number")
    return number


def _too_deep() -> Invalid:
    return Invalid(f"The JSON is nested more than {settings.MAX_JSON_DEPTH} levels deep")

"""The names that people give to things in a tree."""

import re
import unicodedata
from typing import Any

from apps.core.errors import Invalid

LONGEST_NAME = 255


def clean_name(name: str, what: str, *, longest: int = LONGEST_NAME, slashes: bool = False) -> str:
    """Trimmed and in NFC, so that two names that look the same are the same."""
    name = unicodedata.normalize("NFC", name).strip()
    if not name:
        raise Invalid(f"{what} name cannot be empty")
    if len(name) > longest:
        raise Invalid(f"{what} name cannot be longer than {longest} characters")
    if "/" in name and not slashes:
        raise Invalid(f"{what} name cannot contain a slash")
    if name in (".", ".."):
        raise Invalid(f"{what} name cannot be '{name}'")
    if re.search(r"[\x00-\x1f\x7f]", name):
        raise Invalid(f"{what} name cannot contain line breaks or control characters")
    return name


def natural_order(name: str) -> tuple[list[Any], str]:
    """A sort key that puts "Chapter 2" before "Chapter 10"."""
    parts = re.split(r"([0-9]{1,18})", unicodedata.normalize("NFD", name).casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name

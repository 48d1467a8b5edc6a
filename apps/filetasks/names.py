"""File names, which on disk are any bytes and in the API are text."""

import os
import re

from apps.core.errors import Invalid

LONGEST_BYTES = 255
#: A byte that is not UTF-8 is shown as the private-use character this far above it.
_PRIVATE = 0xF0000
_AWKWARD = re.compile("[\udc80-\udcff\U000f0080-\U000f00ff]")
_STANDING_IN = re.compile("[\U000f0080-\U000f00ff]")
#: Of the directories that hold the trash.
TRASH = ".scrivenry-trash"
_TEMPORARY = re.compile(r"\.scrivenry-[\w-]+\.part")


def shown(name: str) -> str:
    """From the system's name to ours. `on_disk` is its inverse."""
    if name.isascii():
        return name
    return _AWKWARD.sub(lambda found: "".join(chr(_PRIVATE + byte) for byte in os.fsencode(found[0])), name)


def on_disk(name: str) -> str:
    if name.isascii():
        return name
    escaped = _STANDING_IN.sub(lambda found: chr(ord(found[0]) - _PRIVATE + 0xDC00), name)
    return os.fsdecode(os.fsencode(escaped))


def temporary(tag: str) -> str:
    return f".scrivenry-{tag}.part"


def is_temporary(name: str) -> bool:
    return _TEMPORARY.fullmatch(name) is not None


def is_trash(name: str) -> bool:
    """Some file systems ignore case, and dots and spaces at the end."""
    return name.startswith(".") and name.casefold().rstrip(". ") == TRASH


def check_new(name: str) -> str:
    if (
        name.strip() in ("", ".", "..")
        or re.search(r"[/\\\x00-\x1f\x7f]", name)
        or len(os.fsencode(on_disk(name))) > LONGEST_BYTES
        or is_temporary(name)
        or is_trash(name)
    ):
        raise Invalid("Invalid name", name=name)
    return name


def copy_name(name: str, number: int, *, is_directory: bool) -> str:
    """`a copy.txt`, then `a copy 2.txt`."""
    return with_mark(name, f" copy{f' {number}' if number > 1 else ''}", is_directory=is_directory)


def with_mark(name: str, mark: str, *, is_directory: bool) -> str:
    """The mark goes before a file's extension, and the name is shortened to make room."""
    found = None if is_directory else re.search(r"(?<=.)(\.tar)?\.[^.\s]{1,16}$", name)
    extension = found[0] if found else ""
    stem, ending = name.removesuffix(extension), mark + extension
    while len(os.fsencode(on_disk(stem + ending))) > LONGEST_BYTES:
        stem = stem[:-1]
    return stem + ending

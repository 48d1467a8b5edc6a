"""Finds the versions that have some words. Their texts are compressed, so each is read in turn."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django.db.models import QuerySet
from django.http import QueryDict

from apps.history.changes import Words

#: One request reads no more characters than this, and lists no more versions than that.
MOST_READ, MOST_FOUND = 20_000_000, 50
_UNPUNCTUATED = str.maketrans(dict.fromkeys("'‘’ʼ\"“”„«»*_") | dict.fromkeys(",.;:!?…-–—", " "))


@dataclass
class Found:
    ids: list[Any] = field(default_factory=list)
    #: How many versions to skip to search on, if some were not looked at.
    resume: int | None = None


def versions_with(asked: QueryDict, versions: QuerySet, words: Callable[[Any], Words | None]) -> Found | None:
    """Those that have `q`, whatever its case and punctuation, after `skip` of them. None without a `q`."""
    if not (wanted := _plain(asked.get("q", ""))):
        return None
    skip = asked.get("skip", "")
    start = int(skip[:9]) if skip.isascii() and skip.isdecimal() else 0
    found, read = Found(), 0
    for place, pk in enumerate(versions.values_list("pk", flat=True)[start:], start):
        if read > MOST_READ or len(found.ids) == MOST_FOUND:
            found.resume = place
            break
        text = "\n".join(words(pk) or ())
        read += len(text)
        if wanted in _plain(text):
            found.ids.append(pk)
    return found


def _plain(text: str) -> str:
    """Nobody remembers a comma, or can type the curly apostrophe that was there."""
    return " ".join(text.casefold().translate(_UNPUNCTUATED).split())

"""YAML frontmatter. What is not surely frontmatter stays in the text."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import yaml

from apps.core.errors import Invalid

LONGEST = 200_000
MOST_VALUES = 50_000
DEEPEST = 50
#: These name things, so `1.10` and `no` must stay as they were typed.
NAMING_KEYS = ("name", "folder", "title")

_BLOCK = re.compile(
    r"---[ \t]*\r?\n(?![ \t]*\r?\n)((?:.*\n)*?)(?:---|\.\.\.)[ \t]*(?:\r?\n|\Z)(?:[ \t]*\r?\n)*"
)
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


class Split(NamedTuple):
    #: As written, with its fences and the blank lines after it. With `body` it makes the whole text.
    frontmatter: str
    body: str
    metadata: dict[str, Any]
    warning: str | None = None


def split_frontmatter(text: str) -> Split:
    """Raises Invalid only for YAML that is built to exhaust its reader."""
    block = _BLOCK.match(text[:LONGEST])
    if not block or block.end() == LONGEST:
        return Split("", text, {})
    try:
        metadata = _Reader(block[1]).document() if block[1].strip() else {}
    except yaml.YAMLError as error:
        problem = getattr(error, "problem", None) or str(error)
        return Split("", text, {}, f"its frontmatter is not valid YAML ({problem}), so it stays in the text")
    if not isinstance(metadata, dict) or _is_prose(metadata):
        return Split("", text, {})
    return Split(block[0], text[block.end() :], metadata)


def fenced_head(text: str) -> str:
    """What stands where frontmatter would, with its fences, whether it is YAML or not."""
    block = _BLOCK.match(text[:LONGEST])
    return block[0] if block else ""


def _is_prose(mapping: dict[str, Any]) -> bool:
    """Between two scene breaks, `She said: go home.` is valid YAML."""
    return bool(mapping) and all(
        not re.fullmatch(r"[a-z0-9_-]+|Title|Name|Description|Summary", key)
        and isinstance(value, str)
        and value.endswith(tuple('.!?…"”’'))
        for key, value in mapping.items()
    )


class _Reader:
    """Builds JSON from parser events. PyYAML's loaders read `no` as false and expand aliases unchecked."""

    def __init__(self, source: str) -> None:
        self.events: Iterator[Any] = yaml.parse(source, Loader=_Loader)
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.weight = 0

    def document(self) -> Any:
        values = [
            self.value(next(self.events), 0)
            for event in self.events
            if isinstance(event, yaml.DocumentStartEvent)
        ]
        return values[0] if len(values) == 1 else None

    def value(self, event: Any, depth: int, *, as_typed: bool = False) -> Any:
        start = self.weight
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise yaml.YAMLError(f"the alias *{event.anchor} is not defined")
            value, weight = self.anchors[str(event.anchor)]
            self.weight += weight
        elif isinstance(event, yaml.ScalarEvent):
            self.weight += 1 + len(event.value) // 20
            value = _scalar(event, as_typed)
        else:
            self.weight += 1
            value = self.collection(event, depth + 1)
        if self.weight > MOST_VALUES:
            raise Invalid(f"its YAML frontmatter has aliases or values that multiply past {MOST_VALUES:,}")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = value, self.weight - start
        return value

    def collection(self, start: Any, depth: int) -> Any:
        if depth > DEEPEST:
            raise Invalid(f"its YAML frontmatter is nested more than {DEEPEST} levels deep")
        items: list[Any] = []
        mapping: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            if isinstance(start, yaml.SequenceStartEvent):
                items.append(self.value(event, depth))
            elif isinstance(key := self.value(event, depth, as_typed=True), str):
                mapping[key] = self.value(
                    next(self.events), depth, as_typed=depth == 1 and key in NAMING_KEYS
                )
            else:
                raise yaml.YAMLError("a key is not text, as in {{date}}")
        return items if isinstance(start, yaml.SequenceStartEvent) else mapping


def _scalar(event: yaml.ScalarEvent, as_typed: bool) -> Any:
    text = event.value
    if _UNSTORABLE.search(text):
        raise yaml.YAMLError("it escapes a character that cannot be stored")
    if event.style or event.tag or (as_typed and text):
        return text
    if re.fullmatch(r"-?(0|[1-9][0-9]{0,50})", text):
        return int(text)
    if re.fullmatch(r"-?[0-9]{1,15}\.[0-9]{1,15}", text) and str(float(text)) == text:
        return float(text)
    return _WORDS.get(text.lower(), text)

"""Reads one file as a page: what heads it, and its text."""

import hashlib
import posixpath
import re
from collections.abc import Callable, Container
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from typing import Any

from django.conf import settings
from django.utils import timezone

from apps.core.errors import Invalid
from apps.core.reading.frontmatter import Split, fenced_head, split_frontmatter
from apps.core.reading.text import decode_text
from apps.imports.reading import notion, notion_html
from apps.imports.reading.bundle import Source
from apps.imports.reading.notion_cells import Hint, related_in
from apps.lists.literals import Habits, read_moment
from apps.richtext.document import InvalidDocument, Node, attrs, children, marks
from apps.richtext.markdown.conventions import is_emoji
from apps.richtext.markdown.read import from_html, from_markdown
from apps.richtext.markdown.wikilinks import WIKILINK, without_brackets
from apps.richtext.privacy import without_private
from apps.richtext.to_text import to_text

LONGEST_TITLE = 2000
#: How much of a text is read to find its heading.
OPENING = 2000

_SLUG = re.compile(r"(?=.*[a-z])[a-z0-9._-]+|README|SUMMARY")
_MAY_OPEN_WITH_HEADING = re.compile(r"\s*+(?:[#<\[]|(?:.+\n){1,5}? {0,3}[=-])")
_SIMPLE_OPENING = re.compile(r"#{1,6} [^\[\n]*\n")
_MAY_BE_TITLE = re.compile(r"^ {0,3}(?:#(?!#)|=)|<[hH]1", re.MULTILINE)
_CREATED = re.compile(
    r"created(?:[ _-]?(?:at|on|time|date))?|date[ _-]?created|creation[ _-]?date", re.IGNORECASE
)
_EARLIEST = datetime(1970, 1, 2, tzinfo=UTC)
_PLACEHOLDER = re.compile(r"^([\w-]+: +| *- +)(\{\{[^'\n]*)$", re.MULTILINE)


@dataclass
class Note:
    #: Parses the text, which is slow, and not needed for the outline.
    document: Callable[..., Node]
    title: str = ""
    icon: str | None = None
    #: A colour, a gradient, an address, or a path in the zip.
    cover: str | None = None
    is_template: bool = False
    properties: dict[str, Any] = field(default_factory=dict)
    #: Each with its colour, or "".
    tags: dict[str, str] = field(default_factory=dict)
    aliases: list[str] = field(default_factory=list)
    #: The links in each property, where they cannot be followed.
    links: dict[str, list[str]] = field(default_factory=dict)
    #: The ids of the Notion pages that it names, in order.
    names: list[str] = field(default_factory=list)
    #: The ids of the Notion blocks that it links to.
    linked_blocks: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    full_width: bool = False
    #: By the name of a property.
    hints: dict[str, Hint] = field(default_factory=dict)

    @property
    def created_at(self) -> datetime | None:
        values = (value for name, value in self.properties.items() if _CREATED.fullmatch(name))
        moments = (read_moment(value.strip("@ "), Habits()) for value in values if isinstance(value, str))
        return next((moment for moment in moments if moment and _EARLIEST < moment <= timezone.now()), None)


def read_note(
    source: Source,
    facts: dict[str, Any] | None,
    columns: dict[str, str],
    title: str | None = None,
    lists: Container[str] = (),
) -> Note:
    """`facts` are the manifest's, `columns` its database's, and `title` what an earlier reading found."""
    raw = source.read(settings.MAX_MARKDOWN_BYTES)
    text, encoding, guessed = decode_text(raw)
    stem, extension = posixpath.splitext(posixpath.basename(source.path))
    if facts:
        note = _exported(text, facts, untouched=facts["sha256"] == hashlib.sha256(raw).hexdigest())
    elif notion.split_name(stem)[1]:
        note = _notion_html(text, lists) if extension.lower() == ".html" else _notion_markdown(text, columns)
        note.names = notion.ID.findall(text.replace("%20", " "))
        note.tags = _take_tags(note.properties)
    else:
        note = _markdown(text, stem, title, breaks=source.archive.is_obsidian_vault)
    if guessed:
        note.warnings.append(f"it is not UTF-8, and was read as {encoding}")
    if len(note.title) > LONGEST_TITLE:
        note.properties["title"], note.title = note.title, note.title[:LONGEST_TITLE]
    return note


def _exported(text: str, facts: dict[str, Any], *, untouched: bool) -> Note:
    if untouched:
        tags = {tag["name"]: tag["color"] for tag in facts["tags"]}
        body, properties = text[facts["body_at"] :], dict(facts["properties"])
        note = Note(partial(from_markdown, body), facts.get("title", ""), properties=properties, tags=tags)
    else:
        note = _with_frontmatter(text, from_markdown)[0]
        note.title = note.title or facts.get("title", "")
    note.icon, note.is_template = facts.get("icon"), facts["is_template"]
    note.full_width = facts["full_width"]
    note.cover = facts.get("cover_file") or facts.get("cover")
    return note


def _notion_html(text: str, lists: Container[str]) -> Note:
    page = notion_html.read_page(text, lists)
    return Note(
        partial(from_html, page.body),
        page.title,
        page.icon or None,
        page.cover,
        False,
        page.properties,
        links=page.links,
        linked_blocks=page.linked_blocks,
        hints=page.hints,
    )


def _notion_markdown(text: str, columns: dict[str, str]) -> Note:
    title, body = notion.split_title(text)
    properties, body = notion.split_properties(body, columns)
    note = Note(
        partial(from_markdown, notion.with_open_callouts(body), breaks=True), title, properties=properties
    )
    for name, value in properties.items():
        if isinstance(value, str) and (related := related_in(value)):
            note.links[name] = [each.address for each in related]
            properties[name] = ", ".join(each.title or each.address for each in related)
        elif isinstance(value, str):
            note.links[name], properties[name] = (
                notion.RELATION.findall(value),
                notion.RELATION.sub("", value),
            )
    return note


def _markdown(text: str, stem: str, title: str | None, *, breaks: bool) -> Note:
    note, body = _with_frontmatter(text, partial(from_markdown, wikilinks=True, breaks=breaks))
    note.title = note.title or (_heading_title(body, stem) if title is None else title)
    note.aliases = _texts(note.properties.get("aliases") or note.properties.get("alias"))
    if isinstance(icon := note.properties.get("icon"), str) and is_emoji(icon):
        note.icon = note.properties.pop("icon")
    for name, value in note.properties.items():
        note.links[name] = [found[0] for each in _texts(value) for found in WIKILINK.finditer(each)]
        if note.links[name]:
            plain = [without_brackets(each) if isinstance(each, str) else each for each in _listed(value)]
            note.properties[name] = plain if isinstance(value, list) else plain[0]
    parse = note.document
    note.document = lambda **options: _without_title(parse(**options), note.title or stem)
    return note


def _with_frontmatter(text: str, parse: Callable[..., Node]) -> tuple[Note, str]:
    split = _split(text)
    note = Note(
        partial(parse, split.body),
        properties=split.metadata,
        warnings=[split.warning] if split.warning else [],
    )
    for key in ("title", "name"):
        value = note.properties.get(key)
        if not note.title and isinstance(value, str) and value.strip() and "{{" not in value:
            note.title = note.properties.pop(key).strip()
    note.tags = _take_tags(note.properties)
    return note, split.body


def _split(text: str) -> Split:
    head = fenced_head(text)
    try:
        split = split_frontmatter(text)
        # A template's `{{date}}` is text to its author, and a broken mapping to YAML.
        if split.warning and (quoted := split_frontmatter(_PLACEHOLDER.sub(r"\1'\2'", head))).metadata:
            return Split(head, text[len(head) :], quoted.metadata)
    except Invalid as error:
        split = Split("", text, {}, f"{error.message}, so it stays in the text")
    if split.warning and re.match(r"---\s+[a-z_-]+:", head):  # As Markdown, its lines would run together.
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", head))])
        return split._replace(body=f"{fence}yaml\n{head.rstrip()}\n{fence}\n\n{text[len(head) :]}")
    return split


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _texts(value: Any) -> list[str]:
    return [each for each in _listed(value) if isinstance(each, str)]


def _take_tags(properties: dict[str, Any]) -> dict[str, str]:
    """A value that is not wholly tags stays a property."""
    names: list[str] = []
    for key in [key for key in properties if key.lower() in ("tags", "tag")]:
        value = properties[key]
        if isinstance(value, str):
            value = value.split("," if "," in value or key[0].isupper() else None)
        given = _listed(value)
        if all(each is None or (type(each) in (str, int) and len(str(each)) <= 100) for each in given):
            names += [str(each).strip().removeprefix("#") for each in given if each is not None]
            del properties[key]
    return dict.fromkeys(filter(None, names), "")


def _heading_title(body: str, stem: str) -> str:
    """A name like `ch04-03-slices` gives way to any leading heading, and a chosen one only to a lone `#`."""
    if not _MAY_OPEN_WITH_HEADING.match(body):
        return ""
    try:
        first, *rest = children(from_markdown(_opening(body)))
    except InvalidDocument:
        return ""
    if first["type"] != "heading" or (not rest and len(body) > OPENING):
        return ""
    alone = attrs(first)["level"] == 1 and not any(attrs(block).get("level") == 1 for block in rest)
    title = without_brackets(to_text(without_private(first))).strip()
    return title if (alone or _SLUG.fullmatch(stem)) and "{{" not in title else ""


def _opening(body: str) -> str:
    """As much as it takes to tell the first block, and whether another `#` follows it."""
    opening, simple = body[:OPENING], _SIMPLE_OPENING.match(body, 0, OPENING)
    return f"{simple[0]}\n." if simple and not _MAY_BE_TITLE.search(opening, simple.end()) else opening


def _without_title(document: Node, title: str) -> Node:
    """A heading that only repeats the title goes. One with a link or a picture says more."""
    first, *rest = children(document)
    plain = all(
        part["type"] == "text" and all(mark["type"] != "link" for mark in marks(part))
        for part in children(first)
    )
    if first["type"] == "heading" and plain and to_text(first).strip() == title:
        document["content"] = rest or [{"type": "paragraph"}]
    return document

"""Reads Markdown as a document that fits the editor's schema."""

import re
from collections.abc import Callable
from typing import Any

from markdown_it.common.utils import unescapeAll
from markdown_it.token import Token
from markdown_it.utils import EnvType

from apps.richtext.document import InvalidDocument, Node
from apps.richtext.markdown import conventions
from apps.richtext.markdown.builder import Builder
from apps.richtext.markdown.parser import TooDeep, parse_blocks, parse_inline
from apps.richtext.markdown.read_html import read_html_block
from apps.richtext.markdown.read_inline import attachment, read_inline
from apps.richtext.markdown.tidy import MAX_LEVELS, tidy
from apps.richtext.markdown.tidy_inline import make

ALIGNMENTS = {(True, False): "left", (True, True): "center", (False, True): "right"}

_TASK = re.compile(r"\[([ xX])\](?:[ \t\n]+|$)")


def from_markdown(text: str, *, max_depth: int = 200, wikilinks: bool = False, breaks: bool = False) -> Node:
    """Raises InvalidDocument if the JSON would nest more than `max_depth` objects and arrays deep.

    With `wikilinks`, each is an image with a `src` like `[[Page]]`, for the caller to resolve.
    With `breaks`, every line end in a paragraph is a line break, as in Notion and Obsidian.
    """

    def read(builder: Builder) -> None:
        tokens, env = parse_blocks(text.removeprefix("\ufeff"), builder.max_levels)
        _Reader(builder, {**env, "wikilinks": wikilinks, "breaks": breaks}).read(tokens)

    return _build(read, len(text), max_depth)


def from_html(source: str, *, max_depth: int = 200) -> Node:
    return _build(lambda builder: read_html_block(builder, source), len(source), max_depth)


def _build(read: Callable[[Builder], None], size: int, max_depth: int) -> Node:
    max_depth = min(max_depth, 2 * MAX_LEVELS)  # Deeper than this, tidying would flatten the tree.
    try:
        builder = Builder(max_depth // 2, link_budget=1_000_000 + 10 * size)
        read(builder)
        document = tidy(builder.document)
        _check_depth(document, max_depth)
    except TooDeep:
        raise InvalidDocument(
            f"The Markdown is nested too deeply: its document may be at most {max_depth} levels deep."
        ) from None
    return document


def _check_depth(document: Node, max_depth: int) -> None:
    level: list[Any] = [document]
    for _ in range(max_depth):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if isinstance(outer, dict) else outer)
            if isinstance(inner, (dict, list))
        ]
        if not level:
            return
    raise TooDeep


class _Reader:
    def __init__(self, builder: Builder, env: EnvType) -> None:
        self.builder = builder
        self.env = env

    def read(self, tokens: list[Token]) -> None:
        builder = self.builder
        for index, token in enumerate(tokens):
            if token.type == "inline":
                opening = tokens[index - 1]
                if opening.type == "heading_open":
                    builder.start_block(make("heading", level=int(opening.tag[1])))
                self._read_text(token.content)
            elif token.type.startswith(("paragraph", "heading")):
                continue
            elif token.nesting > 0:
                lead = tokens[index + 2] if tokens[index + 1].type == "paragraph_open" else None
                self._open(token, lead)
            elif token.nesting < 0:
                builder.close()
            else:
                self._read_leaf(token)

    def _read_text(self, source: str) -> None:
        tokens = parse_inline(source, self.env)
        if self.env["breaks"]:
            tokens = [Token("hardbreak", "br", 0) if each.type == "softbreak" else each for each in tokens]
        if self.builder.block is None and (file := attachment(tokens)):
            self.builder.add_block(file)
        else:
            read_inline(self.builder, tokens)
        self._end_text()

    def _end_text(self) -> None:
        self.builder.end_block()
        self.builder.marks.clear()

    def _open(self, token: Token, lead: Token | None) -> None:
        """`lead` is the text of the container's first paragraph, where a task or an alert is marked."""
        if token.type == "bullet_list_open":
            self.builder.open(make("bulletList"))
        elif token.type == "ordered_list_open":
            self.builder.open(make("orderedList", start=token.attrs.get("start")))
        elif token.type == "blockquote_open":
            if lead and (alert := conventions.ALERT.match(lead.content)):
                self._open_callout(alert, lead)
            else:
                self.builder.open(make("blockquote"))
        elif lead and (task := _TASK.match(lead.content)):
            self.builder.open(make("taskItem", checked=task[1] != " "))
            lead.content = lead.content[task.end() :]
            if not lead.content:
                self.builder.add_block(make("paragraph"))
        else:
            self.builder.open(make("listItem"))

    def _open_callout(self, alert: re.Match[str], lead: Token) -> None:
        title, _, body = lead.content[alert.end() :].partition("\n")
        emoji, _, rest = title.partition(" ")
        if conventions.is_emoji(emoji):
            title = rest
        else:
            emoji = ""
        self.builder.open(make("callout", type=alert[1].lower(), emoji=emoji))
        self._read_text(title.strip(" \t"))
        lead.content = body.lstrip(" \t")

    def _read_leaf(self, token: Token) -> None:
        if token.type == "html_block":
            read_html_block(self.builder, token.content)
            self._end_text()
        elif token.type == "table":
            self._read_table(*token.meta["rows"])
        elif token.type == "math":
            self.builder.add_block(make("mathBlock", expression=token.content))
        elif token.type == "hr":
            self.builder.add_block(make("horizontalRule"))
        else:
            code = {"type": "text", "text": token.content.removesuffix("\n")}
            self.builder.add_block(make("codeBlock", [code], language=unescapeAll(token.info)))

    def _read_table(self, header: list[str], rulers: list[str], *body: list[str]) -> None:
        aligns = {
            column: ALIGNMENTS.get((ruler.startswith(":"), ruler.endswith(":")))
            for column, ruler in enumerate(rulers)
        }
        rows = [("tableCell", row) for row in body]
        if any(header) or not body:
            rows.insert(0, ("tableHeader", header))
        self.builder.open(make("table"))
        for kind, row in rows:
            self.builder.open(make("tableRow"))
            for column, source in enumerate(row):
                self.builder.open(make(kind, align=aligns.get(column)))
                self._read_text(source)
                self.builder.close()
            self.builder.close()
        self.builder.close()

"""Reads Markdown as a document that fits the editor's schema."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from apps.richtext.document import InvalidDocument, Node
from apps.richtext.markdown.bare_links import with_bare_links
from apps.richtext.markdown.builder import Builder, TooDeep
from apps.richtext.markdown.caution import cautious
from apps.richtext.markdown.parser import Source, link_budget
from apps.richtext.markdown.read_blocks import BlockReader
from apps.richtext.markdown.read_html import read_html_block
from apps.richtext.markdown.tidy import MAX_LEVELS, tidy

#: Tidying may put a table, a row and a cell around each level that was read, and a link under the last.
_JSON_PER_LEVEL, _JSON_BELOW = 8, 16


def from_markdown(
    text: str, *, max_depth: int = 200, wikilinks: bool = False, breaks: bool = False, guessed: bool = False
) -> Node:
    """Raises InvalidDocument if the JSON would nest more than `max_depth` objects and arrays deep.

    With `wikilinks`, each is an image with a `src` like `[[Page]]`, for the caller to resolve.
    With `breaks`, every line end in a paragraph is a line break, as in Notion and Obsidian.
    `guessed` says that the text may be no Markdown at all.
    """
    source = Source(text, wikilinks=wikilinks)
    tokens = cautious(source, source.tokens()) if guessed else source.tokens()
    return _build(
        lambda builder: BlockReader(builder, source, tokens, breaks=breaks).read(), len(text), max_depth
    )


def as_displayed(text: str) -> Node:
    """For a text that stays stored as Markdown, so that what no renderer shows need not be kept as words."""
    source = Source(text, wikilinks=True)

    def read(builder: Builder) -> None:
        builder.keeps_unknown_tags = False
        BlockReader(builder, source, source.tokens()).read()

    return _build(read, len(text), 2 * MAX_LEVELS)


def from_html(source: str, *, max_depth: int = 200) -> Node:
    return _build(lambda builder: read_html_block(builder, source), len(source), max_depth)


def as_read(document: Node) -> Node:
    """What the document's Markdown reads as."""
    return with_bare_links(tidy(document))


def new_builder(size: int, max_depth: int = 2 * MAX_LEVELS) -> Builder:
    return Builder(max_depth // 2, link_budget(size))


def _build(read: Callable[[Builder], None], size: int, max_depth: int) -> Node:
    max_depth = min(max_depth, 2 * MAX_LEVELS)  # Deeper than this, tidying would flatten the tree.
    try:
        with _without_collecting():
            read(builder := new_builder(size, max_depth))
            document = as_read(builder.document)
        if builder.deepest * _JSON_PER_LEVEL + _JSON_BELOW > max_depth:
            _check_depth(document, max_depth)
    except TooDeep:
        raise InvalidDocument(
            f"The Markdown is nested too deeply: its document may be at most {max_depth} levels deep."
        ) from None
    return document


@contextmanager
def _without_collecting() -> Iterator[None]:
    """A tree has no cycles to collect, and looking for them as it grows takes a third of the time."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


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

"""Counts the words that a reader sees."""

import contextlib
import re
from html import unescape

from markdown_it import MarkdownIt
from markdown_it.token import Token

from apps.core.errors import Invalid
from apps.core.reading.frontmatter import split_frontmatter

_WIDE = (
    "\u3005\u3007\u3041-\u3096\u30a1-\u30fa\u30fc\u3400-\u4dbf\u4e00-\u9fff"  # Kana and Han.
    "\uf900-\ufaff\uff66-\uff9d\U00020000-\U000323af"
)
_BREAKS = r"\s—…、。，；：！？"
#: One wide character, or a run of others that starts at its first letter or digit.
_WORD = re.compile(rf"[{_WIDE}]|[^\W_{_WIDE}][^{_BREAKS}{_WIDE}]*")
_WIKILINK = re.compile(r"(!?)\[\[(?:[^\[\]|\n]*\|)?([^\[\]\n]*)\]\]")
_PLAIN_LINK = re.compile(r"(!?)\[([^\[\]<&`\\]*)\]\([\w./#:%?=-]*\)")
_MARKERS = re.compile(r"^\[[ xX]\]\s|^\[![\w-]+\]|\[\^[^\[\]\s]+\]:?")
_TAGS = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1>|\Z)|<[^<>]*>", re.DOTALL | re.IGNORECASE)

# Emphasis and code marks never change the count, so only links, tags and entities are parsed inline.
_blocks = MarkdownIt("commonmark", {"maxNesting": 100}).enable("table").disable(["inline", "text_join"])
_inline = MarkdownIt("commonmark").disable("emphasis")
_inline.validateLink = _blocks.validateLink = lambda url: True  # type: ignore[method-assign]
_inline.normalizeLink = _blocks.normalizeLink = lambda url: url  # type: ignore[method-assign]


def count_words(markdown: str) -> int:
    if markdown.startswith("---"):
        with contextlib.suppress(Invalid):  # Then it is not frontmatter, and is counted.
            markdown = split_frontmatter(markdown).body
    references: dict = {}
    return sum(
        len(_WORD.findall(_visible(token, references)))
        for token in _blocks.parse(markdown, references)
        if token.content
    )


def _visible(token: Token, references: dict) -> str:
    if token.type == "fence":
        return ""
    if token.type == "html_block":
        return unescape(_TAGS.sub(" ", token.content))
    if token.type != "inline" or not re.search(r"[\[<&]", token.content):
        return token.content
    source = _MARKERS.sub("", _WIKILINK.sub(lambda link: "" if link[1] else link[2], token.content))
    plain = _PLAIN_LINK.sub(lambda link: " " if link[1] else link[2], source)
    if not re.search(r"[\[\]<&`\\]", plain):
        return plain  # The usual case, and several times faster than parsing.
    return _parsed(source, references)


def _parsed(source: str, references: dict) -> str:
    return "".join(_shown(part) for part in _inline.parseInline(source, references)[0].children or ())


def _shown(part: Token) -> str:
    if part.type in ("text", "code_inline"):
        return part.content
    return (
        " "
        if part.type in ("softbreak", "hardbreak", "image") or part.content.lower().startswith("<br")
        else ""
    )

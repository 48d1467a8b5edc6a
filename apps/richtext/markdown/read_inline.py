"""Feeds the inline tokens of one text block to the builder."""

from collections import Counter

from markdown_it.token import Token

from apps.richtext.document import Node
from apps.richtext.markdown import conventions
from apps.richtext.markdown.builder import Builder
from apps.richtext.markdown.read_html import KNOWN, SIBLINGS, TAG, VOID, read_tag
from apps.richtext.markdown.tidy_inline import make

MARKS = {"strong": "bold", "em": "italic", "s": "strike", "a": "link"}
TEXT = ("text", "text_special")


def read_inline(builder: Builder, tokens: list[Token]) -> None:
    ends = Counter(
        token.content[2:-1].strip().lower()
        for token in tokens
        if token.type == "html_inline" and token.content.startswith("</")
    )
    started: Counter[str] = Counter()
    index = 0
    while index < len(tokens):
        token = tokens[index]
        if token.type in TEXT:
            builder.add_text(token.content)
        elif token.type == "html_inline":
            _read_html(builder, token.content, started, ends)
        elif token.type == "link_open" and (mention := _mention(tokens, index)):
            node, index = mention
            builder.add_inline(node)
        else:
            _read_token(builder, token)
        index += 1


def _read_token(builder: Builder, token: Token) -> None:
    if token.nesting > 0:
        builder.open_mark(make(MARKS[token.tag], **token.attrs))
    elif token.nesting < 0:
        builder.close_mark(MARKS[token.tag])
    elif token.type == "code_inline":
        builder.open_mark({"type": "code"})
        builder.add_text(token.content)
        builder.close_mark("code")
    elif token.type == "image":
        builder.add_inline(make("image", **{**token.attrs, "alt": _alt(token)}))
    elif token.type == "hardbreak":
        builder.add_break()
    else:
        builder.add_space()


def _read_html(builder: Builder, source: str, started: Counter[str], ends: Counter[str]) -> None:
    """In prose, a tag without its partner is far more often a word, as in `List<b>`, than markup."""
    if source.startswith("<!--"):
        return
    tag = TAG.fullmatch(source)
    name = tag["name"].lower() if tag else ""
    if tag is None or name not in KNOWN:
        is_markup = False
    elif tag["closing"]:
        ends[name] -= 1
        is_markup = (started[name] > 0 or any(frame.tag == name for frame in builder.frames)) and (
            read_tag(builder, tag) or started[name] > 0
        )
        started[name] = max(started[name] - 1, 0)
    else:
        is_item = name in SIBLINGS and bool(builder.frames[-1].tag)
        is_markup = (name in VOID or is_item or ends[name] > started[name]) and read_tag(builder, tag)
        started[name] += is_markup
    if not is_markup:
        builder.add_text(source.replace("\n", " "))


def _alt(image: Token) -> str:
    return "".join(
        _alt(token) if token.type == "image" else " " if token.tag == "br" else token.content
        for token in image.children or []
    )


def _plain_link(tokens: list[Token], start: int) -> tuple[str, int]:
    """The text of the link that opens at `start`, or "" unless it is all plain, and where it closes."""
    end = start + 1
    while tokens[end].type in TEXT:
        end += 1
    is_plain = tokens[end].type == "link_close"
    return "".join(token.content for token in tokens[start + 1 : end]) if is_plain else "", end


def _mention(tokens: list[Token], start: int) -> tuple[Node, int] | None:
    page = conventions.page_id(str(tokens[start].attrs["href"]))
    if not page or "title" in tokens[start].attrs:
        return None
    label, end = _plain_link(tokens, start)
    icon, title = conventions.split_icon(label)
    return (make("pageMention", pageId=page, pageTitle=title, pageIcon=icon), end) if label else None


def attachment(tokens: list[Token]) -> Node | None:
    """The file, if the tokens are one link with the title that marks a file."""
    if not tokens or tokens[0].type != "link_open":
        return None
    details = conventions.attachment_attrs(str(tokens[0].attrs.get("title", "")))
    name, end = _plain_link(tokens, 0)
    if details is None or not name or end != len(tokens) - 1:
        return None
    return make("fileBlock", url=tokens[0].attrs["href"], filename=name, **details)

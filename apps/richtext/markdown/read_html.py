"""Feeds raw HTML to the builder. Known tags become nodes and marks, and other tags stay as text.

Tags are found with CommonMark's grammar. `html.parser` is quadratic on unclosed ones, and raises on `<![`.
"""

import html
import re

from apps.richtext.document import Node, children
from apps.richtext.markdown import conventions
from apps.richtext.markdown.builder import Builder
from apps.richtext.markdown.tidy_inline import make
from apps.richtext.to_text import to_text

MARKS = {
    **dict.fromkeys(("b", "strong"), "bold"),
    **dict.fromkeys(("i", "em", "cite", "dfn", "var"), "italic"),
    **dict.fromkeys(("s", "del", "strike"), "strike"),
    **dict.fromkeys(("u", "ins"), "underline"),
    **dict.fromkeys(("code", "kbd", "samp", "tt"), "code"),
    **{"mark": "highlight", "sub": "subscript", "sup": "superscript", "a": "link"},
}
CONTAINERS = {
    **{"blockquote": "blockquote", "aside": "callout", "details": "toggle"},
    **{"ul": "bulletList", "ol": "orderedList", "li": "listItem"},
    **{"table": "table", "tr": "tableRow", "th": "tableHeader", "td": "tableCell"},
}
TEXT_BLOCKS = {"p", "pre", "h1", "h2", "h3", "h4", "h5", "h6"}
VOID = {"br", "hr", "img", "wbr", "col"}
PLAIN_BLOCKS = {
    *("div", "section", "article", "header", "footer", "main", "nav", "center", "address", "summary"),
    *("figure", "figcaption", "dl", "dt", "dd", "thead", "tbody", "tfoot", "caption", "colgroup"),
}
PLAIN_INLINE = {"span", "font", "small", "big", "abbr", "time", "bdi", "bdo", "picture"}
KNOWN = {*MARKS, *CONTAINERS, *TEXT_BLOCKS, *VOID, *PLAIN_BLOCKS, *PLAIN_INLINE}
# Tags whose end is optional: the open tags that each one ends, and those that it stays inside.
SIBLINGS = {
    "li": (("li",), ("ul", "ol")),
    "tr": (("tr",), ("table",)),
    "td": (("td", "th"), ("table",)),
    "th": (("td", "th"), ("table",)),
}

_ATTRIBUTE = re.compile(
    r"""([a-zA-Z_:][\w:.-]*+)(?:\s*+=\s*+(?:"([^"]*+)"|'([^']*+)'|([^\s"'=<>`]++)))?""", re.A
)
_TAG = (
    rf"<(?P<closing>/?)(?P<name>[a-zA-Z][a-zA-Z0-9-]*+)(?P<attributes>(?:\s++{_ATTRIBUTE.pattern})*+)\s*+/?>"
)
TAG = re.compile(_TAG, re.ASCII)
_MARKUP = re.compile(rf"<!--|{_TAG}", re.ASCII)
_REFERENCE = re.compile(r"&#?\w{1,32};", re.ASCII)
_WHITE_SPACE = re.compile(r"[ \t\n\f]+")
_ALIGN = re.compile(r"text-align:\s*(\w+)")
_LANGUAGE = re.compile(r"\blang(?:uage)?-(\S+)")


def read_html_block(builder: Builder, source: str) -> None:
    position, last_comment_end = 0, source.rfind("-->")
    while match := _MARKUP.search(source, position):
        _add_text(builder, source[position : match.start()])
        position = match.end()
        if match["name"]:
            if match["name"].lower() in KNOWN:
                read_tag(builder, match)
            else:
                _add_text(builder, match[0])
        elif last_comment_end >= position - 2:
            position = source.index("-->", position - 2) + 3
        else:
            builder.add_text(match[0])
    _add_text(builder, source[position:])


def attributes_of(tag: re.Match[str]) -> dict[str, str]:
    return {key.lower(): _decode("".join(value)) for key, *value in _ATTRIBUTE.findall(tag["attributes"])}


def read_tag(builder: Builder, tag: re.Match[str]) -> bool:
    """Applies a known tag. False if it is an end tag with nothing to end."""
    name = tag["name"].lower()
    if tag["closing"]:
        return _close(builder, name)
    given = attributes_of(tag)
    if _in_code_block(builder) and name not in SIBLINGS:
        _open_in_code(builder, name, given)
    elif name in MARKS:
        builder.open_mark(_link(given) if name == "a" else {"type": MARKS[name]})
    elif name in CONTAINERS:
        if name in SIBLINGS:
            builder.close_tag(*SIBLINGS[name])
        builder.open(_container(name, given), name)
    elif name in TEXT_BLOCKS:
        builder.start_block(_text_block(name))
    elif name == "img":
        builder.add_inline(make("image", **{key: given.get(key) for key in ("src", "alt", "title", "width")}))
    elif name == "br":
        builder.add_break()
    elif name == "hr":
        builder.add_block(make("horizontalRule"))
    elif name in PLAIN_BLOCKS:
        _part_blocks(builder)
    return True


def _close(builder: Builder, name: str) -> bool:
    if name in CONTAINERS:
        return builder.close_tag((name,))
    if name == "pre" and builder.block and _in_code_block(builder):
        code = to_text(builder.block).removeprefix("\n").removesuffix("\n")
        builder.block["content"] = [{"type": "text", "text": code}]
    elif _in_code_block(builder):
        return True
    elif name in MARKS:
        if name == "a":
            _finish_mention(builder)
        return builder.close_mark(MARKS[name])
    elif name == "summary":
        _finish_summary(builder)
    if name in TEXT_BLOCKS or name in PLAIN_BLOCKS:
        builder.end_block()
    return True


def _finish_summary(builder: Builder) -> None:
    """A toggle's summary is its first paragraph, even when it is empty or was written as a heading."""
    frame = builder.frames[-1]
    if frame.tag != "details":
        return
    if not children(frame.node):
        builder.add_block(make("paragraph"))
    elif (first := children(frame.node)[0])["type"] == "heading":
        first["type"] = "paragraph"


def _in_code_block(builder: Builder) -> bool:
    return builder.block is not None and builder.block["type"] == "codeBlock"


def _open_in_code(builder: Builder, name: str, given: dict[str, str]) -> None:
    if name == "br":
        builder.add_text("\n")
    elif name == "code" and builder.block and (language := _LANGUAGE.search(given.get("class", ""))):
        builder.block["attrs"] = {"language": language[1]}


def _part_blocks(builder: Builder) -> None:
    if builder.block and children(builder.block):
        builder.end_block()


def _link(given: dict[str, str]) -> Node:
    link = make("link", href=given.get("href"), title=given.get("title"))
    if given.get("data-type") == "pageMention" and (page := conventions.page_id(given.get("href", ""))):
        link["mention"] = make("pageMention", pageId=page, pageIcon=given.get("data-icon"))
    return link


def _finish_mention(builder: Builder) -> None:
    """Replaces the text of the link that ends here, if it is marked as a mention."""
    link = builder.marks.get("link", [{}])[-1]
    if "mention" not in link or builder.block is None:
        return
    content = builder.block["content"]
    title = []
    while content and content[-1]["type"] == "text" and any(mark is link for mark in content[-1]["marks"]):
        title.append(content.pop()["text"])
    link["mention"]["attrs"]["pageTitle"] = "".join(reversed(title))
    builder.add_inline(link["mention"])


def _container(name: str, given: dict[str, str]) -> Node:
    kind = CONTAINERS[name]
    if name == "aside":
        return make(kind, type=given.get("data-type"), emoji=given.get("data-emoji"))
    if name == "li" and "data-checked" in given:
        return make("taskItem", checked=given["data-checked"] == "true")
    styled = _ALIGN.search(given.get("style", ""))
    numbers = {key: _number(given.get(key, "")) for key in ("start", "colspan", "rowspan")}
    return make(kind, **numbers, align=styled[1] if styled else given.get("align"))


def _number(text: str) -> int | None:
    return int(text[:12]) if text.isascii() and text.isdigit() else None


def _text_block(name: str) -> Node:
    if name[0] == "h":
        return make("heading", level=int(name[1]))
    return make("codeBlock" if name == "pre" else "paragraph")


def _decode(text: str) -> str:
    return _REFERENCE.sub(lambda match: html.unescape(match[0]), text)


def _add_text(builder: Builder, text: str) -> None:
    if _in_code_block(builder):
        builder.add_text(_decode(text))
        return
    collapsed = _WHITE_SPACE.sub(" ", text)
    if collapsed.startswith(" "):
        builder.add_space()
    builder.add_text(_decode(collapsed.strip(" ")))
    if collapsed.endswith(" "):
        builder.add_space()

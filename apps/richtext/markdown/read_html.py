"""Feeds raw HTML to the builder. Known tags become nodes and marks, and other tags stay as text.

Tags are found with CommonMark's grammar. `html.parser` is quadratic on unclosed ones, and raises on `<![`.
"""

import html
import re

from apps.richtext.appearance import ALIGNMENTS, COLORS
from apps.richtext.document import Node, attrs, children, marks
from apps.richtext.links import video_player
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
    **dict.fromkeys(("span", "font", "time"), ""),
}
#: By `data-type`: the nodes that an element stands for whole, and the attribute that its text goes in.
ATOMS = {
    **{"pageMention": "pageTitle", "personMention": "name", "dateMention": "date"},
    **{"mathInline": "expression", "footnoteRef": "label"},
}
DIVS = ("columnList", "columnItem")
CONTAINERS = {
    **{"blockquote": "blockquote", "aside": "callout", "details": "toggle"},
    **{"ul": "bulletList", "ol": "orderedList", "li": "listItem"},
    **{"table": "table", "tr": "tableRow", "th": "tableHeader", "td": "tableCell"},
}
TEXT_BLOCKS = {"p", "pre", "h1", "h2", "h3", "h4", "h5", "h6"}
VOID = {"br", "hr", "img", "wbr", "col"}
PLAIN_BLOCKS = {
    *(
        "div",
        "section",
        "article",
        "header",
        "footer",
        "main",
        "nav",
        "center",
        "address",
        "summary",
        "iframe",
    ),
    *("figure", "figcaption", "dl", "dt", "dd", "thead", "tbody", "tfoot", "caption", "colgroup"),
}
PLAIN_INLINE = {"small", "big", "abbr", "bdi", "bdo", "picture"}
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
_UNSEEN = re.compile(r"<(script|style)\b.*?(?:</\1>|\Z)", re.DOTALL | re.IGNORECASE)
_REFERENCE = re.compile(r"&#?\w{1,32};", re.ASCII)
_WHITE_SPACE = re.compile(r"[ \t\n\f]+")
_ALIGN = re.compile(r"text-align:\s*(\w+)")
_COLOR = re.compile(r"(?<![\w-])color:\s*(\w+)")
_LANGUAGE = re.compile(r"\blang(?:uage)?-(\S+)")


def read_html_block(builder: Builder, source: str) -> None:
    if not builder.keeps_unknown_tags:
        source = _UNSEEN.sub("", source)
    position, last_comment_end = 0, source.rfind("-->")
    while match := _MARKUP.search(source, position):
        _add_text(builder, source[position : match.start()])
        position = match.end()
        if match["name"]:
            if match["name"].lower() in KNOWN:
                read_tag(builder, match)
            elif builder.keeps_unknown_tags:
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
        _open_mark(builder, name, given)
    elif name in CONTAINERS:
        if name in SIBLINGS:
            builder.close_tag(*SIBLINGS[name])
        builder.open(_container(name, given), name)
    elif name in TEXT_BLOCKS:
        builder.start_block(_text_block(name, given))
    elif name == "img":
        builder.add_inline(make("image", **{key: given.get(key) for key in ("src", "alt", "title", "width")}))
    elif name == "br":
        builder.add_break()
    elif name == "hr":
        builder.add_block(make("horizontalRule"))
    elif name == "iframe":
        _add_frame(builder, given)
    elif name in ("div", "center"):
        _open_div(builder, name, given)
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
        return _close_mark(builder, name)
    elif name == "div" and builder.frames[-1].plain_divs:
        builder.frames[-1].plain_divs -= 1
    elif name in ("div", "center"):
        builder.close_tag((name,), within=tuple(CONTAINERS))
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


def _open_div(builder: Builder, name: str, given: dict[str, str]) -> None:
    kind, align = given.get("data-type", ""), "center" if name == "center" else _alignment(given)
    if kind in DIVS:
        builder.open(make(kind), name)
    elif kind == "tableOfContents":
        builder.add_block(make(kind))
        builder.frames[-1].plain_divs += 1
    elif align in ALIGNMENTS:
        builder.open_alignment(align, name)
    else:
        builder.frames[-1].plain_divs += 1
        _part_blocks(builder)


def _add_frame(builder: Builder, given: dict[str, str]) -> None:
    """A video plays. Whatever else was framed is linked to."""
    source = given.get("src", "")
    if video_player(source):
        builder.add_block(make("videoEmbed", src=source))
    elif source:
        builder.open_mark(make("link", href=source))
        builder.add_text(given.get("title") or source)
        builder.close_mark("link")


def _open_mark(builder: Builder, name: str, given: dict[str, str]) -> None:
    mark = _atom(name, given) or _mark(name, given)
    if name == "a" and "href" not in given and (anchor := given.get("id") or given.get("name")):
        builder.name(anchor)
    builder.open_mark(mark)
    builder.tag_marks.setdefault(name, []).append(mark)


def _mark(name: str, given: dict[str, str]) -> Node:
    """Tidying drops one that says nothing."""
    if name == "a":
        return make("link", href=given.get("href"), title=given.get("title"))
    if given.get("data-type") == "privateNote":
        return make("privateNote")
    styled = _COLOR.search(given.get("style", ""))
    color = (
        styled[1] if styled and name != "mark" else given.get("data-color") or given.get("color", "")
    ).lower()
    if color in COLORS and MARKS[name] in ("", "highlight"):
        return make(MARKS[name] or "textColor", color=color)
    return make(MARKS[name])


def _atom(name: str, given: dict[str, str]) -> Node | None:
    """A mark that gathers the element's text, to be replaced by the node when the element ends."""
    kind = "dateMention" if name == "time" and "datetime" in given else given.get("data-type", "")
    page = conventions.page_id(given.get("href", ""))
    if kind not in ATOMS or (kind == "pageMention" and not page):
        return None
    known = {"pageId": page, "pageIcon": given.get("data-icon"), "userId": given.get("data-id")}
    return {"type": "atom", "node": make(kind, **known), "datetime": given.get("datetime")}


def _close_mark(builder: Builder, name: str) -> bool:
    if not builder.tag_marks.get(name):
        return bool(MARKS[name]) and builder.close_mark(MARKS[name])
    mark = builder.tag_marks[name].pop()
    builder.close_mark(mark["type"])
    if mark["type"] == "atom" and builder.block is not None:
        _finish_atom(builder, builder.block["content"], mark)
    return True


def _finish_atom(builder: Builder, content: list[Node], mark: Node) -> None:
    start = len(content)
    while (
        start and content[start - 1]["type"] == "text" and any(m is mark for m in marks(content[start - 1]))
    ):
        start -= 1
    node, text = mark["node"], "".join(each["text"] for each in content[start:])
    if node["type"] == "dateMention" and text != mark["datetime"]:
        return  # Its own words say more than the date does.
    del content[start:]
    text = text.removeprefix("@") if node["type"] == "personMention" else text
    builder.add_inline({**node, "attrs": {**attrs(node), ATOMS[node["type"]]: text}})


def _container(name: str, given: dict[str, str]) -> Node:
    kind = CONTAINERS[name]
    if name == "aside":
        folded = {"true": True, "false": False}.get(given.get("data-folded", ""))
        return make(kind, type=given.get("data-type"), emoji=given.get("data-emoji"), folded=folded)
    if name == "li" and "data-checked" in given:
        return make("taskItem", checked=given["data-checked"] == "true")
    numbers = {key: _number(given.get(key, "")) for key in ("start", "colspan", "rowspan")}
    return make(kind, **numbers, align=_alignment(given))


def _alignment(given: dict[str, str]) -> str:
    styled = _ALIGN.search(given.get("style", ""))
    return styled[1] if styled else given.get("align", "")


def _number(text: str) -> int | None:
    return int(text[:12]) if text.isascii() and text.isdigit() else None


def _text_block(name: str, given: dict[str, str]) -> Node:
    kind, level = (
        ("heading", int(name[1])) if name[0] == "h" else ("codeBlock" if name == "pre" else "paragraph", None)
    )
    return make(kind, level=level, anchor=given.get("id"), textAlign=_alignment(given))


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

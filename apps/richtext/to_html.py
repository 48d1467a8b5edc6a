"""Renders a document as HTML. All text is escaped, and only harmless URLs become links."""

from collections.abc import Callable
from contextvars import ContextVar
from html import escape
from urllib.parse import quote

from apps.richtext.document import Node, attrs, children, marks, number_attr, text_attr
from apps.richtext.links import safe_image, safe_link
from apps.richtext.to_text import inline_attribute_text
from apps.richtext.unknown import attribute_texts

PLAIN_TAGS = {"blockquote": "blockquote", "bulletList": "ul", "listItem": "li", "tableRow": "tr"}
MARK_TAGS = {
    "bold": "strong",
    "italic": "em",
    "strike": "s",
    "underline": "u",
    "code": "code",
    "highlight": "mark",
    "subscript": "sub",
    "superscript": "sup",
    "inserted": "ins",
    "deleted": "del",
}
TEXT_BLOCKS = ("paragraph", "heading", "codeBlock")


_page_url: ContextVar[str | None] = ContextVar("page_url")


def to_html(document: Node, page_url: str | None = "/page/") -> str:
    """A mention links to `page_url` and the page's id. With None it is only text."""
    _page_url.set(page_url)
    return _inside(document)


def _inside(node: Node) -> str:
    inline = node["type"] in TEXT_BLOCKS
    return "".join([_node(child, inline) for child in children(node)])


def _node(node: Node, inline: bool) -> str:
    kind = node["type"]
    if kind == "text":
        html = escape(node["text"], quote=False)
    elif kind in PLAIN_TAGS:
        html = _tag(PLAIN_TAGS[kind], _inside(node))
    elif kind in RULES:
        html = RULES[kind](node)
    else:
        html = _unknown(node, inline)
    for mark in reversed(marks(node)):
        html = _marked(html, mark)
    return html


def _unknown(node: Node, inline: bool) -> str:
    text = node.get("text")
    content = (escape(text) if isinstance(text, str) else "") + _inside(node)
    if inline:
        return _tag("span", escape(inline_attribute_text(node)) + content)
    return _tag("div", "".join(_tag("pre", escape(each.text)) for each in attribute_texts(node)) + content)


def _marked(html: str, mark: Node) -> str:
    if mark["type"] == "link" and (href := safe_link(text_attr(mark, "href"))):
        return _tag("a", html, href=href, title=text_attr(mark, "title"), rel="noopener noreferrer nofollow")
    return _tag(MARK_TAGS[mark["type"]], html) if mark["type"] in MARK_TAGS else html


def _open(name: str, **attributes: object) -> str:
    """Empty attributes are left out. `data_type` is written `data-type`, and `class_` is `class`."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(str(value))}"'
        for key, value in attributes.items()
        if value
    )
    return f"<{name}{written}>"


def _tag(name: str, html: str, **attributes: object) -> str:
    return f"{_open(name, **attributes)}{html}</{name}>"


def _ordered_list(node: Node) -> str:
    start = number_attr(node, "start", 1, 0, 999_999_999)
    return _tag("ol", _inside(node), start=str(start) if start != 1 else "")


def _task_item(node: Node) -> str:
    checked = attrs(node).get("checked") is True
    box = _open(
        "input", type="checkbox", disabled="disabled", checked=checked and "checked", aria_label="Done"
    )
    html = _tag("label", box) + _tag("div", _inside(node))
    return _tag("li", html, data_type="taskItem", data_checked=str(checked).lower())


def _code_block(node: Node) -> str:
    language = text_attr(node, "language")
    return _tag("pre", _tag("code", _inside(node), class_=language and f"language-{language}"))


def _cell(node: Node) -> str:
    spans = {
        name: span for name in ("colspan", "rowspan") if (span := number_attr(node, name, 1, 1, 1000)) > 1
    }
    align = text_attr(node, "align")
    style = f"text-align: {align}" if align in ("left", "center", "right") else ""
    return _tag("th" if node["type"] == "tableHeader" else "td", _inside(node), style=style, **spans)


def _image(node: Node) -> str:
    source, alt = safe_image(text_attr(node, "src")), escape(text_attr(node, "alt"))
    return f'<img src="{escape(source)}" alt="{alt}" loading="lazy">' if source else alt


def _image_block(node: Node) -> str:
    caption, width = escape(text_attr(node, "caption")), number_attr(node, "width", 0, 0, 10_000)
    html = _image(node) + (caption and _tag("figcaption", caption))
    return _tag("figure", html, data_type="imageBlock", style=width and f"width: {width}px")


def _file_block(node: Node) -> str:
    size = number_attr(node, "filesize", 0, 0, 2**60)
    name = escape(text_attr(node, "filename") or "File")
    link = _tag("a", name, href=safe_link(text_attr(node, "url")), rel="noopener noreferrer nofollow")
    return _tag("div", link + (_tag("small", _file_size(size)) if size else ""), data_type="fileBlock")


def _file_size(size: int) -> str:
    power = min((size.bit_length() - 1) // 10, 3)
    return f"{round(size / 1024**power, 1):g} {('bytes', 'KB', 'MB', 'GB')[power]}"


def _callout(node: Node) -> str:
    emoji = _tag("span", escape(text_attr(node, "emoji")), class_="callout-emoji")
    return _tag(
        "div", emoji + _tag("div", _inside(node)), data_type="callout", data_kind=text_attr(node, "type")
    )


def _toggle(node: Node) -> str:
    summary, *rest = children(node) or [{"type": "paragraph"}]
    return _tag("details", _tag("summary", _node(summary, False)) + _inside({**node, "content": rest}))


def _mention(node: Node) -> str:
    label = escape(f"{text_attr(node, 'pageIcon')} {text_attr(node, 'pageTitle') or 'Untitled'}".strip())
    base = _page_url.get()
    href = base and base + quote(text_attr(node, "pageId"), safe="")
    return _tag("a" if href else "span", label, href=href, class_="mention")


def _item_mention(node: Node) -> str:
    href = _page_url.get() and safe_link(text_attr(node, "href"))
    return _tag(
        "a" if href else "span", escape(text_attr(node, "title") or "Untitled"), href=href, class_="mention"
    )


def _source(attribute: str) -> Callable[[Node], str]:
    """Shown as its source. A browser that has our scripts draws it."""
    return lambda node: _tag("div", _tag("pre", escape(text_attr(node, attribute))), data_type=node["type"])


RULES: dict[str, Callable[[Node], str]] = {
    "paragraph": lambda node: _tag("p", _inside(node)),
    "heading": lambda node: _tag(f"h{number_attr(node, 'level', 1, 1, 6)}", _inside(node)),
    "orderedList": _ordered_list,
    "taskList": lambda node: _tag("ul", _inside(node), data_type="taskList"),
    "taskItem": _task_item,
    "codeBlock": _code_block,
    "table": lambda node: _tag("div", _tag("table", _tag("tbody", _inside(node))), class_="tableWrapper"),
    "tableHeader": _cell,
    "tableCell": _cell,
    "image": _image,
    "imageBlock": _image_block,
    "fileBlock": _file_block,
    "callout": _callout,
    "toggle": _toggle,
    "pageMention": _mention,
    "itemMention": _item_mention,
    "mathBlock": _source("expression"),
    "mermaidBlock": _source("code"),
    "hardBreak": lambda node: "<br>",
    "horizontalRule": lambda node: "<hr>",
    "divider": lambda node: "<hr>",
}

"""Renders a document as HTML. All text is escaped, and only harmless URLs become links."""

from collections.abc import Callable
from html import escape

from apps.richtext.document import Node, attrs, children, marks, number_attr, text_attr
from apps.richtext.links import safe_image, safe_link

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
}
TEXT_BLOCKS = ("paragraph", "heading", "codeBlock")


def to_html(document: Node) -> str:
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
        text = node.get("text")
        html = _tag(
            "span" if inline else "div", (escape(text) if isinstance(text, str) else "") + _inside(node)
        )
    for mark in reversed(marks(node)):
        html = _marked(html, mark)
    return html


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
    return _tag("th" if node["type"] == "tableHeader" else "td", _inside(node), **spans)


def _image(node: Node) -> str:
    source, alt = safe_image(text_attr(node, "src")), escape(text_attr(node, "alt"))
    return f'<img src="{escape(source)}" alt="{alt}" loading="lazy">' if source else alt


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
    "hardBreak": lambda node: "<br>",
    "horizontalRule": lambda node: "<hr>",
    "divider": lambda node: "<hr>",
}

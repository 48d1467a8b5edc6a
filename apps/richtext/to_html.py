"""Renders a document as HTML. All text is escaped, and only harmless URLs become links."""

import re
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field
from datetime import date
from html import escape
from urllib.parse import quote

from apps.richtext import anchors
from apps.richtext.appearance import RIGHT_TO_LEFT, alignment_of, color_of
from apps.richtext.document import Node, attrs, children, marks, number_attr, text_attr
from apps.richtext.html_media import file_block, image, image_block, video
from apps.richtext.html_tags import open_tag, tag
from apps.richtext.links import safe_link, view_address
from apps.richtext.privacy import footnote_key
from apps.richtext.to_text import TEXT_BLOCKS, inline_attribute_text, own_text
from apps.richtext.unknown import attribute_texts

PLAIN_TAGS = {"blockquote": "blockquote", "bulletList": "ul", "listItem": "li", "tableRow": "tr"}
PLAIN_DIVS = ("columnList", "columnItem", "privateBlock")
MARK_TAGS = {
    "bold": "strong",
    "italic": "em",
    "strike": "s",
    "underline": "u",
    "code": "code",
    "subscript": "sub",
    "superscript": "sup",
    "inserted": "ins",
    "deleted": "del",
}
#: Each of these takes the direction of its first letter.
DIRECTED = frozenset(
    {"paragraph", "heading", "blockquote", "callout", "toggle", "table", "footnote"}
    | {"bulletList", "orderedList", "listItem", "taskList", "taskItem"}
)
#: A table of contents lists the headings down to this level, and no more of them than this.
DEEPEST_LISTED, MOST_LISTED = 3, 500

_FIRST_LETTER = re.compile(r"(?:<pre>[^<]*+(?:<code[^>]*>[^<]*)?|<[^>]*>|&#?\w+;|[\W\d_])*+(.)")
_FIRST_TAG = re.compile(r"<\w+")


@dataclass
class _Rendering:
    page_url: str | None
    key: str
    link: Callable[[str], str]
    view: Callable[[Node], str] | None
    targets: list[anchors.Target]
    directed: bool = False
    #: Each footnote's number, by its label, in the order of the references.
    numbers: dict[str, int] = field(default_factory=dict)
    #: Set aside, to follow the text.
    footnotes: list[Node] = field(default_factory=list)
    has_contents: bool = False
    embeds: int = 0

    def __post_init__(self) -> None:
        self.names = {id(each.block): each.names for each in self.targets}

    def id_of(self, name: str) -> str:
        return anchors.element_id(name, self.key)


_rendering: ContextVar[_Rendering] = ContextVar("rendering")


def to_html(
    document: Node,
    page_url: str | None = "/page/",
    *,
    key: str = "",
    link: Callable[[str], str] | None = None,
    view: Callable[[Node], str] | None = None,
    after_block: str = "",
) -> str:
    """A mention links to `page_url` and the page's id. With None it is only text.

    `key` keeps the ids of documents apart that share one file. `link` gives each link's address; by default,
    only one within the document changes. `view` gives the HTML of a list's view; by default, a link to it.
    """

    def within(href: str) -> str:
        return f"#{anchors.element_id(href[1:], key)}" if href.startswith("#") else href

    def render(*, directed: bool) -> str:
        outer = _rendering.set(
            _Rendering(page_url, key, link or within, view, anchors.targets(document), directed)
        )
        blocks = (_node(block, False) for block in children(document))
        html = "".join([block + after_block for block in blocks if block]) + _footnotes()
        _rendering.reset(outer)
        return html

    html = render(directed=False)
    return render(directed=True) if not html.isascii() and RIGHT_TO_LEFT.search(html) else html


def _inside(node: Node) -> str:
    inline = node["type"] in TEXT_BLOCKS
    return "".join([_node(child, inline) for child in children(node)])


def _node(node: Node, inline: bool) -> str:
    kind = node["type"]
    if kind == "text":
        html = escape(node["text"], quote=False)
    elif kind in PLAIN_TAGS:
        html = _placed(node, tag(PLAIN_TAGS[kind], _inside(node)))
    elif kind in RULES:
        html = _placed(node, RULES[kind](node))
    else:
        html = _unknown(node, inline)
    for mark in reversed(marks(node)):
        html = _marked(html, mark)
    return html


def _placed(node: Node, html: str) -> str:
    """With the block's id and direction."""
    rendering, added = _rendering.get(), ""
    if names := rendering.names.get(id(node)):
        added = f' id="{rendering.id_of(names[0])}"'
    if rendering.directed and node["type"] in DIRECTED and (letter := _FIRST_LETTER.match(html)):
        added += ' dir="rtl"' if RIGHT_TO_LEFT.match(letter[1]) else ' dir="ltr"'
    if added and (opening := _FIRST_TAG.match(html)):
        return opening[0] + added + html[opening.end() :]
    return html


def _unknown(node: Node, inline: bool) -> str:
    text = node.get("text")
    content = (escape(text) if isinstance(text, str) else "") + _inside(node)
    if inline:
        return tag("span", escape(inline_attribute_text(node)) + content)
    return tag("div", "".join(tag("pre", escape(each.text)) for each in attribute_texts(node)) + content)


def _marked(html: str, mark: Node) -> str:
    kind = mark["type"]
    if kind in MARK_TAGS:
        return f"<{MARK_TAGS[kind]}>{html}</{MARK_TAGS[kind]}>"
    if kind == "link" and (href := safe_link(text_attr(mark, "href"))):
        href, title = _rendering.get().link(href), text_attr(mark, "title")
        return tag("a", html, href=href, title=title, rel="noopener noreferrer nofollow")
    if kind == "highlight" or (kind == "textColor" and color_of(mark)):
        return tag("mark" if kind == "highlight" else "span", html, data_color=color_of(mark))
    return tag("span", html, data_type=kind, title="Private note") if kind == "privateNote" else html


def _text_block(name: str, node: Node, lead: str = "") -> str:
    alignment = "attrs" in node and alignment_of(node)
    return tag(name, lead + _inside(node), style=alignment and f"text-align: {alignment}")


def _heading(node: Node) -> str:
    """One that was reworded is found by its words as well as by its anchor."""
    rendering = _rendering.get()
    others = "".join(
        tag("span", "", id=rendering.id_of(name)) for name in rendering.names.get(id(node), [])[1:]
    )
    return _text_block(f"h{anchors.level_of(node)}", node, others)


def _ordered_list(node: Node) -> str:
    start = number_attr(node, "start", 1, 0, 999_999_999)
    return tag("ol", _inside(node), start=str(start) if start != 1 else "")


def _task_item(node: Node) -> str:
    checked = attrs(node).get("checked") is True
    box = open_tag(
        "input", type="checkbox", disabled="disabled", checked=checked and "checked", aria_label="Done"
    )
    html = tag("label", box) + tag("div", _inside(node))
    return tag("li", html, data_type="taskItem", data_checked=str(checked).lower())


def _code_block(node: Node) -> str:
    language = text_attr(node, "language")
    return tag("pre", tag("code", _inside(node), class_=language and f"language-{language}"))


def _cell(node: Node) -> str:
    spans = {
        name: span for name in ("colspan", "rowspan") if (span := number_attr(node, name, 1, 1, 1000)) > 1
    }
    align = text_attr(node, "align")
    style = f"text-align: {align}" if align in ("left", "center", "right") else ""
    return tag("th" if node["type"] == "tableHeader" else "td", _inside(node), style=style, **spans)


def _callout(node: Node) -> str:
    emoji, kind = (
        tag("span", escape(text_attr(node, "emoji")), class_="callout-emoji"),
        text_attr(node, "type"),
    )
    folded = attrs(node).get("folded")
    body = (
        _folding(node, kind.capitalize(), is_open=not folded) if isinstance(folded, bool) else _inside(node)
    )
    return tag("div", emoji + tag("div", body), data_type="callout", data_kind=kind)


def _folding(node: Node, untitled: str = "", *, is_open: bool = False) -> str:
    summary, *rest = children(node) or [{"type": "paragraph"}]
    title = tag("p", escape(untitled)) if summary == {"type": "paragraph"} else _node(summary, False)
    return tag("details", tag("summary", title) + _inside({**node, "content": rest}), open=is_open and "open")


def _page_link(node: Node, label: str, fragment: str = "", **attributes: object) -> str:
    base, page = _rendering.get().page_url, text_attr(node, "pageId")
    href = base and page and base + quote(page, safe="", errors="replace") + (fragment and f"#{fragment}")
    return tag("a" if href else "span", escape(label), href=href, **attributes)


def _mention(node: Node) -> str:
    label = f"{text_attr(node, 'pageIcon')} {text_attr(node, 'pageTitle') or 'Untitled'}".strip()
    return _page_link(node, label, class_="mention")


def _item_mention(node: Node) -> str:
    rendering = _rendering.get()
    href = rendering.page_url and rendering.link(safe_link(text_attr(node, "href")))
    return tag("a" if href else "span", escape(own_text(node) or "Untitled"), href=href, class_="mention")


def _date(node: Node) -> str:
    try:
        day = date.fromisoformat(own_text(node))
    except ValueError:
        return escape(own_text(node))
    return tag("time", f"{day.day} {day:%B} {day.year}", datetime=day, class_="mention")


def _embed(node: Node) -> str:
    """Whoever shows it has put in what its reader may see. A document's embed has an `href` for an id."""
    rendering, title = _rendering.get(), text_attr(node, "pageTitle") or "Untitled"
    if href := safe_link(text_attr(node, "href")):
        source = tag("a", escape(title), href=rendering.link(href), class_="embed-source")
    else:
        source = _page_link(node, title, anchors.name_in(text_attr(node, "section")), class_="embed-source")
    rendering.embeds += 1
    key = f"{rendering.key}e{rendering.embeds}"
    shown = to_html(
        {"type": "doc", "content": children(node)},
        rendering.page_url,
        key=key,
        link=rendering.link,
        view=rendering.view,
    )
    return tag(
        "div",
        source + (shown and tag("div", shown)),
        data_type="pageEmbed",
        data_page=text_attr(node, "pageId"),
        data_section=text_attr(node, "section"),
    )


def _list_view(node: Node) -> str:
    """A browser that has our scripts draws the view in it. Whoever shows it may have put in its `title`."""
    rendering, list_id = _rendering.get(), text_attr(node, "listId")
    if rendering.view:
        html = rendering.view(node)
    else:
        href = list_id and rendering.link(view_address(node))
        html = tag(
            "a", escape(text_attr(node, "title") or "A view of a list"), href=href, class_="embed-source"
        )
    return html and tag(
        "div", html, data_type="listView", data_list=list_id, data_view=text_attr(node, "viewId")
    )


def _contents(node: Node) -> str:
    """Only the first is filled, or a short text could become a very long one."""
    rendering = _rendering.get()
    targets = [] if rendering.has_contents else rendering.targets
    rendering.has_contents = True
    entries = [
        tag("a", escape(words), href=f"#{rendering.id_of(target.names[0])}", data_level=level)
        for target in targets
        if (words := target.words) and (level := anchors.level_of(target.block)) <= DEEPEST_LISTED
    ]
    return tag("nav", "".join(entries[:MOST_LISTED]), data_type="tableOfContents", aria_label="Contents")


def _note_id(kind: str, number: int) -> str:
    """No name has a colon, so no heading can take this id."""
    return f"{_rendering.get().id_of(kind)}:{number}"


def _footnote_reference(node: Node) -> str:
    numbers = _rendering.get().numbers
    is_first = footnote_key(node) not in numbers
    number = numbers.setdefault(footnote_key(node), len(numbers) + 1)
    link = tag(
        "a", str(number), href=f"#{_note_id('note', number)}", id=is_first and _note_id("back", number)
    )
    return tag("sup", link, data_type="footnoteRef")


def _footnote(node: Node) -> str:
    _rendering.get().footnotes.append(node)
    return ""


def _footnotes() -> str:
    rendering = _rendering.get()
    written = [(footnote_key(note), _inside(note)) for note in rendering.footnotes]  # One may hold another.
    cited, items = len(rendering.numbers), []
    for key, html in written:
        number = rendering.numbers.setdefault(key, len(rendering.numbers) + 1)
        back = tag(
            "a", "↑", class_="back", href=f"#{_note_id('back', number)}", aria_label="Back to the text"
        )
        html = tag("div", html) + (back if number <= cited else "")
        items.append((number, tag("li", tag("div", html), id=_note_id("note", number), value=number)))
    return tag("ol", "".join(html for _, html in sorted(items)), class_="footnotes") if items else ""


def _source(attribute: str) -> Callable[[Node], str]:
    """Shown as its source. A browser that has our scripts draws it."""
    return lambda node: tag("div", tag("pre", escape(text_attr(node, attribute))), data_type=node["type"])


RULES: dict[str, Callable[[Node], str]] = {
    **dict.fromkeys(PLAIN_DIVS, lambda node: tag("div", _inside(node), data_type=node["type"])),
    "paragraph": lambda node: _text_block("p", node),
    "heading": _heading,
    "orderedList": _ordered_list,
    "taskList": lambda node: tag("ul", _inside(node), data_type="taskList"),
    "taskItem": _task_item,
    "codeBlock": _code_block,
    "table": lambda node: tag("div", tag("table", tag("tbody", _inside(node))), class_="tableWrapper"),
    "tableHeader": _cell,
    "tableCell": _cell,
    "image": image,
    "imageBlock": image_block,
    "fileBlock": file_block,
    "videoEmbed": video,
    "callout": _callout,
    "toggle": _folding,
    "pageMention": _mention,
    "itemMention": _item_mention,
    "personMention": lambda node: tag(
        "span", escape(own_text(node)), class_="mention", data_type=node["type"]
    ),
    "dateMention": _date,
    "pageEmbed": _embed,
    "listView": _list_view,
    "tableOfContents": _contents,
    "footnoteRef": _footnote_reference,
    "footnote": _footnote,
    "mathInline": lambda node: tag("span", tag("code", escape(own_text(node))), data_type="mathInline"),
    "mathBlock": _source("expression"),
    "mermaidBlock": _source("code"),
    "hardBreak": lambda node: "<br>",
    "horizontalRule": lambda node: "<hr>",
    "divider": lambda node: "<hr>",
}

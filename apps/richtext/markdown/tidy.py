"""Brings any tree into the one form that fits the editor's schema and that Markdown can hold.

Stored documents and trees read from raw HTML are loose in the same ways, so both directions pass
through here. That is also why reading what was written changes nothing more.
"""

import json
import re
from collections.abc import Callable, Iterator
from itertools import groupby

from apps.richtext.anchors import name_in, slug
from apps.richtext.appearance import alignment_of
from apps.richtext.document import Node, attrs, children, marks, number_attr, text_attr, walk
from apps.richtext.links import safe_image, safe_link, video_player, view_at
from apps.richtext.markdown import conventions
from apps.richtext.markdown.tidy_inline import address, label_of, make, tidy_inline, width_of, words
from apps.richtext.to_text import KNOWN, holds_text, is_inline, own_text, to_text
from apps.richtext.unknown import attribute_texts

MAX_LEVELS = 128  # Keeps every recursive walk well inside Python's stack.
MAX_START = 999_999_999
MAX_SPAN = 1000
PADDING_PER_CELL = 2  # One wide row over many short ones would otherwise grow by the square.

ITEMS = ("listItem", "taskItem")
CELLS = ("tableHeader", "tableCell")
EMPTY = {"type": "paragraph"}

_LANGUAGE = re.compile(r"[^\s`~<>\"'&|\\]*")


def tidy(document: Node) -> Node:
    blocks = _blocks(document, 0)
    while blocks and blocks[-1] == EMPTY:
        blocks.pop()
    return make("doc", blocks or [make("paragraph")])


def _blocks(parent: Node, level: int, *, led_by_paragraph: bool = False) -> list[Node]:
    if level >= MAX_LEVELS:
        return [_plain(line) for line in to_text(make("doc", children(parent))).splitlines()]
    blocks: list[Node] = []
    nodes = children(parent)
    if not _SELF_STANDING.issuperset([node["type"] for node in nodes]):
        nodes = [node for node, _ in as_blocks(parent)]
    for node in nodes:
        blocks += tidy_block(node, level, leads=led_by_paragraph and not blocks)
    if led_by_paragraph and not (blocks and blocks[0]["type"] == "paragraph"):
        blocks.insert(0, make("paragraph"))
    return blocks


def as_blocks(parent: Node) -> Iterator[tuple[Node, list[Node]]]:
    """The children as blocks, each with those that it stands for. Any that lack a parent are given one."""
    among_text = holds_text(parent)
    for role, group in groupby(children(parent), key=lambda node: _role(node, among_text)):
        nodes = list(group)
        if role == "block":
            yield from ((node, [node]) for node in nodes)
        else:
            yield make("paragraph" if role == "inline" else role, nodes), nodes


def tidy_block(node: Node, level: int, *, leads: bool = False) -> list[Node]:
    """A paragraph that `leads` an item or a toggle shares its line with a sign, so it can only be text."""
    if node["type"] == "paragraph":
        blocks = [_paragraph(node, leads=leads)]
    else:
        blocks = RULES.get(node["type"], _unknown)(node, level + 1)
    if "attrs" in node and blocks and blocks[0] != EMPTY and (anchor := _anchor(node, blocks[0])):
        blocks[0].setdefault("attrs", {})["anchor"] = anchor
    return blocks


def _anchor(node: Node, block: Node) -> str:
    anchor = text_attr(node, "anchor") and slug(text_attr(node, "anchor"))
    return anchor if anchor and (block["type"] == "heading" or conventions.BLOCK_ID.fullmatch(anchor)) else ""


def _role(node: Node, among_text: bool) -> str:
    """Whether the node is inline or a block, or else the parent that it lacks."""
    if node["type"] in ITEMS:
        return "bulletList"
    if node["type"] == "columnItem":
        return "columnList"
    if node["type"] == "tableRow" or node["type"] in CELLS:
        return "table"
    if node["type"] == "image" and not among_text:
        return "block"
    return "inline" if is_inline(node, among_text) else "block"


def _filled(node: Node, level: int) -> list[Node]:
    return _blocks(node, level) or [make("paragraph")]


def _plain(text: str) -> Node:
    return make("paragraph", tidy_inline([{"type": "text", "text": text}]))


def _unknown(node: Node, level: int) -> list[Node]:
    blocks = [block for _, block in own_blocks(node)] + _blocks(node, level)
    if blocks or node["type"] in KNOWN:
        return blocks
    # Without a trace in the Markdown, a script could neither keep it in its place nor delete it.
    return [_fence(node, json.dumps(attrs(node), ensure_ascii=False) if attrs(node) else "")]


def own_blocks(node: Node) -> list[tuple[tuple[str | int, ...], Node]]:
    """A block for each text that an unknown node holds outside its children, with that text's path."""
    if node["type"] in KNOWN:
        return []
    fences = [(path, _fence(node, text)) for path, text in attribute_texts(node)]
    return [*fences, (("text",), _plain(text))] if (text := own_text(node)) else fences


def _fence(node: Node, text: str) -> Node:
    return _code(make("codeBlock", [{"type": "text", "text": text}], language=node["type"]), 0)[0]


def _paragraph(node: Node, *, leads: bool) -> Node:
    content = tidy_inline(children(node))
    if not leads and len(content) == 1 and content[0]["type"] == "image" and "marks" not in content[0]:
        return _image(content[0], MAX_LEVELS)[0]
    if leads or not content or "attrs" not in node:
        return make("paragraph", content)
    return make("paragraph", content, textAlign=alignment_of(node))


def _heading(node: Node, level: int) -> list[Node]:
    content, rank = tidy_inline(children(node)), number_attr(node, "level", 1, 1, 6)
    return [make("heading", content, level=rank, textAlign=alignment_of(node))]


def _callout(node: Node, level: int) -> list[Node]:
    """The first paragraph of one that folds is its title."""
    folded = attrs(node).get("folded")
    folded = folded if isinstance(folded, bool) else None
    content = _filled(node, level) if folded is None else _blocks(node, level, led_by_paragraph=True)
    return [
        make(
            "callout", content, emoji=words(node, "emoji"), type=words(node, "type") or "note", folded=folded
        )
    ]


def _footnote(node: Node, level: int) -> list[Node]:
    """Markdown has no footnote inside another."""
    content = _filled(node, level)
    if any(inner["type"] == "footnote" for block in content for inner in walk(block)):
        content = _filled(_unwrapped(make("doc", content), "footnote"), level)
    return [make("footnote", content, label=label_of(node))]


def _private(node: Node, level: int) -> list[Node]:
    """A note's signs would end the note around it, where it says nothing more."""
    content = _filled(_unwrapped(make("doc", _blocks(node, level)), "privateBlock", "privateNote"), level)
    return [] if content == [EMPTY] else [make("privateBlock", content)]


def _unwrapped(tidied: Node, kind: str, mark_kind: str = "") -> Node:
    """Changes the tidy node, whose descendants of that kind give way to their content."""
    for node in walk(tidied):
        while any(child["type"] == kind for child in children(node)):
            node["content"] = [
                each
                for child in children(node)
                for each in (children(child) if child["type"] == kind else [child])
            ]
        node["marks"] = [mark for mark in marks(node) if mark["type"] != mark_kind]
    return tidied


def _columns(node: Node, level: int) -> list[Node]:
    columns = with_parent(children(node), ("columnItem",))
    return [make("columnList", [make("columnItem", _filled(each, level + 1)) for each in columns])] * bool(
        columns
    )


def _embed(node: Node, level: int) -> list[Node]:
    """Its content, if any, is another page's."""
    title, section = words(node, "pageTitle"), name_in(text_attr(node, "section"))
    if page := words(node, "pageId"):
        return [make("pageEmbed", pageId=page, pageTitle=title, section=section), *_blocks(node, level)]
    return [_plain(title)] * bool(title) + _blocks(node, level)


def _view(node: Node, level: int) -> list[Node]:
    view = make("listView", listId=words(node, "listId"), viewId=words(node, "viewId"))
    return [view] * bool(words(node, "listId")) + _blocks(node, level)


def _image(node: Node, level: int) -> list[Node]:
    """Markdown embeds a page, a list's view and a video as it does a picture."""
    alt, caption = words(node, "alt"), words(node, "title" if node["type"] == "image" else "caption")
    source = safe_image(address(node, "src"))
    path, _, fragment = source.partition("#")
    if not source:
        blocks = [_plain(text) for text in (alt, caption) if text]
    elif (page := conventions.page_id(path)) and not caption:
        blocks = [make("pageEmbed", pageId=page, pageTitle=alt, section=name_in(fragment))]
    elif (view := view_at(source)) and not caption:
        blocks = _view(make("listView", **view), level)
    elif video_player(source):
        blocks = [make("videoEmbed", src=source, caption=caption or alt)]
    else:
        blocks = [make("imageBlock", src=source, alt=alt, caption=caption, width=width_of(node))]
    return blocks + _blocks(node, level)


def _file(node: Node, level: int) -> list[Node]:
    name = words(node, "filename")
    if url := safe_link(address(node, "url")):
        size = number_attr(node, "filesize", -1, -1, 10**18 - 1)
        details = {"filesize": size if size >= 0 else None, "filetype": words(node, "filetype")}
        blocks = [make("fileBlock", url=url, filename=name or "Untitled", **details)]
    else:
        blocks = [_plain(name)] if name else []
    return blocks + _blocks(node, level)


def _source(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "\ufffd")


def _code(node: Node, level: int) -> list[Node]:
    code = _source(to_text(node))
    match = _LANGUAGE.match(words(node, "language").strip())
    language = match[0] if match else ""
    if language == "math":
        return [make("mathBlock", expression=code)]
    if language == "mermaid":
        return [make("mermaidBlock", code=code)]
    return [make("codeBlock", [{"type": "text", "text": code}] if code else [], language=language)]


def with_parent(nodes: list[Node], kinds: tuple[str, ...]) -> list[Node]:
    """Each stretch of nodes that are none of `kinds` goes into a new node of the last kind."""
    if all(node["type"] in kinds for node in nodes):
        return nodes
    fitted: list[Node] = []
    for fits, group in groupby(nodes, key=lambda node: node["type"] in kinds):
        stretch = list(group)
        fitted.extend(stretch if fits else [make(kinds[-1], stretch)])
    return fitted


def _list(node: Node, level: int) -> list[Node]:
    """A list that mixes tasks with other items is split, since no list in the schema holds both."""
    ordered = node["type"] == "orderedList"
    number = number_attr(node, "start", 1, 0, MAX_START)
    lists = []
    for kind, group in groupby(with_parent(children(node), ITEMS[::-1]), key=lambda item: item["type"]):
        items = []
        for item in group:
            checked = attrs(item).get("checked") is True if kind == "taskItem" else None
            items.append(make(kind, _blocks(item, level + 1, led_by_paragraph=True), checked=checked))
        if kind == "taskItem":
            lists.append(make("taskList", items))
        elif ordered:
            lists.append(make("orderedList", items, start=None if number == 1 else min(number, MAX_START)))
        else:
            lists.append(make("bulletList", items))
        number += len(items)
    return lists


def _table(node: Node, level: int) -> list[Node]:
    given = with_parent(children(node), ("tableRow",))
    rows = [
        [_cell(cell, level + 2, len(given) - index) for cell in with_parent(children(row), CELLS)]
        for index, row in enumerate(given)
    ]
    if not any(rows):
        return []
    if not any(is_merged(cell) for row in rows for cell in row):
        rows = [row for row in rows if row]
        _pad(rows)
    return [make("table", [make("tableRow", row) for row in rows])]


def _cell(cell: Node, level: int, rows_left: int) -> Node:
    if "attrs" not in cell:
        return {"type": cell["type"], "content": _filled(cell, level)}
    limits = {"colspan": MAX_SPAN, "rowspan": min(rows_left, MAX_SPAN)}
    given = (name for name in limits if name in attrs(cell))
    spans = {name: span for name in given if (span := number_attr(cell, name, 1, 1, limits[name])) > 1}
    align = text_attr(cell, "align")
    align = align if align in ("left", "center", "right") else ""
    return make(cell["type"], _filled(cell, level), **spans, align=align)


def is_merged(cell: Node) -> bool:
    return "attrs" in cell and ("colspan" in attrs(cell) or "rowspan" in attrs(cell))


def _pad(rows: list[list[Node]]) -> None:
    width, cells = max(map(len, rows)), sum(map(len, rows))
    if width * len(rows) - cells > cells * PADDING_PER_CELL:
        return
    top = rows[0]
    top.extend([make(top[-1]["type"], [make("paragraph")]) for _ in range(width - len(top))])
    for row in rows[1:]:
        row.extend(
            make("tableCell", [make("paragraph")], align=text_attr(above, "align"))
            for above in top[len(row) :]
        )


RULES: dict[str, Callable[[Node, int], list[Node]]] = {
    "heading": _heading,
    "blockquote": lambda node, level: [make("blockquote", _filled(node, level))],
    "callout": _callout,
    "footnote": _footnote,
    "privateBlock": _private,
    "columnList": _columns,
    "tableOfContents": lambda node, level: [make("tableOfContents"), *_blocks(node, level)],
    "pageEmbed": _embed,
    "listView": _view,
    "videoEmbed": _image,
    "toggle": lambda node, level: [make("toggle", _blocks(node, level, led_by_paragraph=True))],
    "bulletList": _list,
    "orderedList": _list,
    "taskList": _list,
    "table": _table,
    "codeBlock": _code,
    "mathBlock": lambda node, level: [
        make("mathBlock", expression=_source(own_text(node))),
        *_blocks(node, level),
    ],
    "mermaidBlock": lambda node, level: [
        make("mermaidBlock", code=_source(own_text(node))),
        *_blocks(node, level),
    ],
    "horizontalRule": lambda node, level: [make("horizontalRule"), *_blocks(node, level)],
    "divider": lambda node, level: [make("horizontalRule"), *_blocks(node, level)],
    "image": _image,
    "imageBlock": _image,
    "fileBlock": _file,
}
_SELF_STANDING = {"paragraph", *RULES} - {"image"}

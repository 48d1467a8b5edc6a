"""Writes a document as Markdown. HTML stands in only for what Markdown cannot say."""

import re
from collections.abc import Callable

from apps.richtext.document import Node, attrs, children, text_attr, walk
from apps.richtext.links import view_address
from apps.richtext.markdown import conventions
from apps.richtext.markdown.escape import backticks_around, escape_text, link_target, open_tag, starts_block
from apps.richtext.markdown.tidy import EMPTY, MAX_START, is_merged, tidy
from apps.richtext.markdown.tidy_inline import make
from apps.richtext.markdown.write_inline import Place, needs_img_tag, write_inline
from apps.richtext.privacy import footnote_key

LISTS = {"bulletList": "-*", "taskList": "-*", "orderedList": ".)"}
FOLDS = {None: "", True: "-", False: "+"}
ALIGNMENTS = {"": "---", "left": ":---", "center": ":---:", "right": "---:"}

_WRITTEN_AS_TEXT = ("paragraph", "imageBlock", "pageEmbed", "videoEmbed", "listView")
_CLOSING_HASHES = re.compile(r"(?<![^ \t])#+$")
# A renderer that does not know `$$` reads what lies between as Markdown.
_LIVE_IN_MATH = re.compile(r"<(?! )|\][(:]|\$\$|`|~~~|^\s*$|^[ \t]*[*_]", re.MULTILINE)


def to_markdown(document: Node) -> str:
    tidied = tidy(document)
    text = _blocks(children(tidied))
    if "[^" in text or "footnoteRef" in text:  # Markdown takes a reference without its note for text.
        text += "".join(f"\n\n[^{label}]:" for label in _missing_footnotes(tidied))
    return text and text + "\n"


def _missing_footnotes(document: Node) -> list[str]:
    nodes = [node for node in walk(document) if node["type"] in ("footnote", "footnoteRef")]
    given = {footnote_key(node) for node in nodes if node["type"] == "footnote"}
    return list(
        {key: text_attr(node, "label") for node in nodes if (key := footnote_key(node)) not in given}.values()
    )


def _blocks(nodes: list[Node]) -> str:
    return "" if nodes == [EMPTY] else "\n\n".join(_each(nodes))


def _each(nodes: list[Node]) -> list[str]:
    written = []
    sign = ""
    for node in nodes:
        if signs := LISTS.get(node["type"]):
            sign = signs[1] if sign == signs[0] else signs[0]  # Only a change of sign parts two lists.
            written.append(_list(node, sign))
        else:
            sign = ""
            written.append(RULES[node["type"]](node))
        if align := text_attr(node, "textAlign"):
            written[-1] = _around(f'<div align="{align}">', written[-1], "</div>")
        if node["type"] not in ("paragraph", "heading") and (anchor := text_attr(node, "anchor")):
            written[-1] += f"\n\n^{anchor}"
    return written


def _prefixed(text: str, first: str, rest: str) -> str:
    head, *tail = text.split("\n")
    lines = [first + head if head else first.rstrip()]
    lines.extend(rest + line if line else rest.rstrip() for line in tail)
    return "\n".join(lines)


def _line(block: Node, place: Place) -> str:
    """A text block's content, with its anchor."""
    text, anchor = write_inline(children(block), place), text_attr(block, "anchor")
    if not anchor:
        return text
    return f"{text} ^{anchor}" if place == "paragraph" else f'{text}<a id="{anchor}"></a>'


def _heading(node: Node) -> str:
    text = _CLOSING_HASHES.sub(r"\\\g<0>", _line(node, "heading"))
    return "#" * attrs(node)["level"] + (text and " " + text)


def _list(node: Node, sign: str) -> str:
    items = []
    for number, item in enumerate(children(node), attrs(node).get("start", 1)):
        marker = f"{min(number, MAX_START)}{sign} " if node["type"] == "orderedList" else f"{sign} "
        items.append(_prefixed(_item(item), marker, " " * len(marker)))
    return ("\n\n" if any("\n\n" in item for item in items) else "\n").join(items)


def _item(item: Node) -> str:
    first, *rest = children(item)
    lead = _line(first, "paragraph")
    if item["type"] == "taskItem":
        lead = ("[x]" if attrs(item)["checked"] else "[ ]") + (lead and " " + lead)
    if not rest:
        return lead
    if not lead and rest[0]["type"] in _WRITTEN_AS_TEXT:
        lead = "<p></p>"  # Or the next block would be read as the item's first paragraph.
    tight = not lead or (lead not in ("<p></p>", "<br>") and _interrupts_paragraph(rest[0]))
    return lead + ("\n" if tight else "\n\n") + "\n\n".join(_each(rest))


def _interrupts_paragraph(node: Node) -> bool:
    if node["type"] not in LISTS or "start" in attrs(node):
        return False
    return node["type"] == "taskList" or children(children(node)[0])[0] != EMPTY


def _callout(node: Node) -> str:
    kind, emoji, folded = text_attr(node, "type"), text_attr(node, "emoji"), attrs(node).get("folded")
    blocks, title = children(node), ""
    if folded is not None:
        title, blocks = _line(blocks[0], "heading"), blocks[1:]
    alert = conventions.ALERT.fullmatch(f"[!{kind}]")
    is_clear = conventions.is_emoji(emoji) if emoji else not conventions.is_emoji(title.partition(" ")[0])
    if not (alert and alert[1].lower() == kind and is_clear):
        fold = "" if folded is None else str(folded).lower()
        opening = open_tag("aside", {"data-type": kind, "data-emoji": emoji, "data-folded": fold})
        return _around(opening, _blocks(children(node)), "</aside>")
    head = " ".join(filter(None, (f"[!{kind}]{FOLDS[folded]}", emoji, title)))
    body = _blocks(blocks) if folded is None else "\n\n".join(_each(blocks))
    is_text = bool(body) and blocks[0]["type"] == "paragraph" and "textAlign" not in attrs(blocks[0])
    return _prefixed(head + (body and ("\n" if is_text else "\n\n") + body), "> ", "> ")


def _toggle(node: Node) -> str:
    summary, *rest = children(node)
    opening = f"<details>\n<summary>{_line(summary, 'html')}</summary>"
    return _around(opening, "\n\n".join(_each(rest)), "</details>")


def _around(opening: str, markdown: str, closing: str) -> str:
    """A blank line ends an HTML block, so what follows it is Markdown again."""
    return f"{opening}\n\n{markdown}\n\n{closing}" if markdown else f"{opening}\n{closing}"


def _fence(code: str, language: str) -> str:
    ticks = backticks_around(code, 3)
    return f"{ticks}{language}\n{code}\n{ticks}" if code else f"{ticks}{language}\n{ticks}"


def _math(node: Node) -> str:
    source = text_attr(node, "expression")
    lines = source.split("\n")
    if (
        source != source.strip()
        or _LIVE_IN_MATH.search(source)
        or any(map(starts_block, map(str.strip, lines)))
    ):
        return _fence(source, "math")
    return f"$$\n{source}\n$$"


def _image(node: Node) -> str:
    source, alt, caption = (text_attr(node, name) for name in ("src", "alt", "caption"))
    if needs_img_tag(node):
        return open_tag(
            "img", {"src": source, "alt": alt, "title": caption, "width": attrs(node).get("width")}
        )
    return f"![{escape_text(alt, in_link=True)}]{link_target(source, caption)}"


def _embed(node: Node) -> str:
    section = text_attr(node, "section")
    source = conventions.page_address(node) + (section and f"#{section}")
    return _image(make("imageBlock", src=source, alt=text_attr(node, "pageTitle")))


def _footnote(node: Node) -> str:
    first, body = children(node)[0], _blocks(children(node))
    gap = " " if first["type"] == "paragraph" and first != EMPTY and "textAlign" not in attrs(first) else "\n"
    return _prefixed(body and gap + body, f"[^{text_attr(node, 'label')}]:", "    ")


def _columns(node: Node) -> str:
    columns = (
        _around('<div data-type="columnItem">', _blocks(children(each)), "</div>") for each in children(node)
    )
    return "\n".join(['<div data-type="columnList">', *columns, "</div>"])


def _file(node: Node) -> str:
    target = link_target(text_attr(node, "url"), conventions.attachment_title(node))
    return f"[{escape_text(text_attr(node, 'filename'), in_link=True)}]{target}"


def _table(node: Node) -> str:
    rows = [children(row) for row in children(node)]
    return _pipe_table(rows) if _fits_pipes(rows) else _html_table(rows)


def _fits_pipes(rows: list[list[Node]]) -> bool:
    top = rows[0]
    if any(len(row) != len(top) for row in rows):
        return False
    has_header = top[0]["type"] == "tableHeader"
    if has_header and len(rows) > 1 and all(children(cell) == [EMPTY] for cell in top):
        return False  # An empty header row is how a table without one is written.
    return all(
        cell["type"] == ("tableHeader" if has_header and row is top else "tableCell")
        and text_attr(cell, "align") == text_attr(above, "align")
        and not is_merged(cell)
        and len(children(cell)) == 1
        and _is_one_line(children(cell)[0])
        for row in rows
        for cell, above in zip(row, top, strict=True)
    )


def _is_one_line(block: Node) -> bool:
    if block["type"] == "paragraph":
        return "textAlign" not in attrs(block)
    return block["type"] in ("imageBlock", "fileBlock") and "anchor" not in attrs(block)


def _pipe_table(rows: list[list[Node]]) -> str:
    lines = [[_one_line(children(cell)[0], "cell").replace("|", "\\|") for cell in row] for row in rows]
    if rows[0][0]["type"] != "tableHeader":
        lines.insert(0, [""] * len(rows[0]))
    lines.insert(1, [ALIGNMENTS[text_attr(cell, "align")] for cell in rows[0]])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _one_line(block: Node, place: Place) -> str:
    return _line(block, place) if block["type"] == "paragraph" else RULES[block["type"]](block)


def _html_table(rows: list[list[Node]]) -> str:
    lines = ["<table>"]
    for row in rows:
        lines.append("<tr>")
        for cell in row:
            name, blocks = "th" if cell["type"] == "tableHeader" else "td", children(cell)
            opening, closing = open_tag(name, attrs(cell)), f"</{name}>"
            if len(blocks) == 1 and blocks[0]["type"] == "paragraph" and _is_one_line(blocks[0]):
                lines.append(opening + _one_line(blocks[0], "html") + closing)
            else:
                lines.append(_around(opening, _blocks(blocks), closing))
        lines.append("</tr>")
    return "\n".join([*lines, "</table>"])


RULES: dict[str, Callable[[Node], str]] = {
    "paragraph": lambda node: _line(node, "paragraph") or "<p></p>",
    "heading": _heading,
    "blockquote": lambda node: _prefixed(_blocks(children(node)), "> ", "> "),
    "callout": _callout,
    "toggle": _toggle,
    "codeBlock": lambda node: _fence(
        "".join(text["text"] for text in children(node)), text_attr(node, "language")
    ),
    "mermaidBlock": lambda node: _fence(text_attr(node, "code"), "mermaid"),
    "mathBlock": _math,
    "horizontalRule": lambda node: "---",
    "imageBlock": _image,
    "fileBlock": _file,
    "table": _table,
    "videoEmbed": _image,
    "pageEmbed": _embed,
    "listView": lambda node: _image(make("imageBlock", src=view_address(node))),
    "footnote": _footnote,
    "privateBlock": lambda node: _around("%%", _blocks(children(node)), "%%"),
    "columnList": _columns,
    "tableOfContents": lambda node: "[TOC]",
}

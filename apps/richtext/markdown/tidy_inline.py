"""Brings the content of one text block into its tidy form."""

import re
from collections.abc import Iterator
from typing import Any

from apps.richtext.appearance import color_of
from apps.richtext.document import Node, children, number_attr, text_attr
from apps.richtext.links import safe_image, safe_link
from apps.richtext.to_text import BLOCKS, KNOWN, inline_attribute_text, own_text, to_text

# Marks are listed, and nested when their spans are equal, in this order.
MARKS = (
    *("link", "privateNote", "textColor", "bold", "italic", "strike", "underline", "highlight"),
    *("subscript", "superscript", "code"),
)
EMPHASIS = frozenset({"bold", "italic", "strike"})

Marks = dict[str, Node]
Run = tuple[str | Node, Marks]

# Parsers trim these as white space, and refuse most of them as character references.
_SPACING_CONTROLS = re.compile("[\x0b\x0c\x1c-\x1f\x85]")
_NOT_IN_LABEL = re.compile(r"[^\w.:-]+")
_DATE = re.compile(r"[0-9]{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12][0-9]|3[01])")
_WIDTH = re.compile(r"[0-9]{1,5}(\.[0-9]{1,20})?(%|px|r?em)")


class Tidied(list[Node]):
    """Content that was made in its tidy form."""


def make(kind: str, content: list[Node] | None = None, /, **attributes: Any) -> Node:
    """A node or mark without its empty attributes."""
    node: Node = {"type": kind}
    for name, value in attributes.items():
        if value is not None and value != "":
            node.setdefault("attrs", {})[name] = value
    if content:
        node["content"] = content
    return node


def writable(text: str) -> str:
    return text if text.isprintable() else _SPACING_CONTROLS.sub(" ", text).replace("\0", "\ufffd")


def words(node: Node, name: str) -> str:
    return writable(text_attr(node, name))


def address(node: Node, name: str) -> str:
    """Some renderers trim a URL, which would uncover a scheme behind a space that browsers keep."""
    return words(node, name).replace("\ufeff", "%EF%BB%BF").strip()


def tidy_inline(loose: list[Node]) -> list[Node]:
    if type(loose) is Tidied:
        return list(loose)
    runs = _runs(loose)
    if any(_has_emphasised_edge(part, applied) for part, applied in runs if applied):
        runs = _without_emphasised_edges(runs)
    content: list[Node] = []
    texts: list[str] = []
    for at, (part, applied) in enumerate(runs, 1):
        if isinstance(part, str):
            texts.append(part)
            if at < len(runs) and runs[at][1] == applied and isinstance(runs[at][0], str):
                continue
            part, texts = {"type": "text", "text": "".join(texts)}, []
        if applied:
            part["marks"] = [dict(applied[kind]) for kind in sorted(applied, key=MARKS.index)]
        content.append(part)
    return content


def _runs(nodes: list[Node]) -> list[Run]:
    runs: list[Run] = []
    stack: list[tuple[Iterator[Node], Marks]] = [(iter(nodes), {})]
    while stack:
        siblings, inherited = stack.pop()
        for node in siblings:
            applied = inherited | _known_marks(given) if (given := node.get("marks")) else inherited
            if node["type"] in BLOCKS:
                runs.append((writable(f" {to_text(node)} "), applied))
                continue
            run = (writable(node["text"]), applied) if node["type"] == "text" else _run(node, applied)
            if run[0]:
                runs.append(run)
            if node.get("content"):
                stack += [(siblings, inherited), (iter(children(node)), applied)]
                break
    return runs


def _known_marks(given: list[Node]) -> Marks:
    known: Marks = {}
    for mark in given:
        kind = mark["type"]
        if kind == "link":
            if href := safe_link(address(mark, "href")):
                known[kind] = make(kind, href=href, title=words(mark, "title"))
        elif kind in ("textColor", "highlight"):
            if (color := color_of(mark)) or kind == "highlight":
                known[kind] = make(kind, color=color)
        elif kind in MARKS:
            known[kind] = {"type": kind}
    return known


def _run(node: Node, applied: Marks) -> Run:
    kind = node["type"]
    if kind == "hardBreak":
        return make(kind), {}
    if kind == "image":
        alt = words(node, "alt")
        if source := safe_image(address(node, "src")):
            return make(kind, src=source, alt=alt, title=words(node, "title"), width=width_of(node)), _except(
                applied, "code"
            )
        return alt, applied
    if atom := _atom(node):
        return atom, _except(applied, "code", "link")
    if kind == "itemMention" and (href := safe_link(address(node, "href"))):
        return words(node, "title") or "Untitled", applied | {"link": make("link", href=href)}
    lead = "" if kind in KNOWN else inline_attribute_text(node)
    return writable(lead + own_text(node)), applied


def _atom(node: Node) -> Node | None:
    kind = node["type"]
    if kind == "pageMention" and (page := words(node, "pageId")):
        title, icon = words(node, "pageTitle") or "Untitled", words(node, "pageIcon")
        return make(kind, pageId=page, pageTitle=title, pageIcon=icon)
    if kind == "personMention" and (user := words(node, "userId")) and (name := words(node, "name")):
        return make(kind, userId=user, name=name)
    if kind == "dateMention" and _DATE.fullmatch(date := text_attr(node, "date")):
        return make(kind, date=date)
    if kind == "mathInline" and (expression := words(node, "expression")):
        return make(kind, expression=expression)
    if kind == "footnoteRef" and text_attr(node, "label"):
        return make(kind, label=label_of(node))
    return None


def label_of(footnote: Node) -> str:
    return _NOT_IN_LABEL.sub("-", text_attr(footnote, "label"))[:100] or "note"


def width_of(image: Node) -> int | str | None:
    text = text_attr(image, "width")
    if text.isascii() and text.isdigit() and len(text) <= 5:
        return int(text) or None
    return text if _WIDTH.fullmatch(text) else number_attr(image, "width", 0, 0, 99_999) or None


def _except(applied: Marks, *kinds: str) -> Marks:
    return {kind: mark for kind, mark in applied.items() if kind not in kinds}


def _has_emphasised_edge(part: str | Node, applied: Marks) -> bool:
    if not isinstance(part, str) or "code" in applied or EMPHASIS.isdisjoint(applied):
        return False
    return part[0] == " " or part[-1] == " "


def _without_emphasised_edges(runs: list[Run]) -> list[Run]:
    """`**bold **` is not emphasis, and a selection often takes in the space after a word."""
    pieces: list[Run] = []
    for part, applied in runs:
        if isinstance(part, str) and _has_emphasised_edge(part, applied):
            pieces.extend((piece, applied) for piece in split_edges(part, " ") if piece)
        else:
            pieces.append((part, applied))
    for _ in ("forwards", "backwards"):
        before: Marks = {}
        for index, (part, applied) in enumerate(pieces):
            if isinstance(part, str) and "code" not in applied and not part.strip(" "):
                pieces[index] = part, _except(applied, *EMPHASIS.difference(before))
            before = pieces[index][1]
        pieces.reverse()
    return pieces


def split_edges(text: str, spaces: str | None = None) -> tuple[str, str, str]:
    rest = text.lstrip(spaces)
    middle = rest.rstrip(spaces)
    return text[: len(text) - len(rest)], middle, rest[len(middle) :]

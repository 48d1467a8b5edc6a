"""Brings the content of one text block into its tidy form."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from apps.richtext.document import Node, children, marks, text_attr
from apps.richtext.links import safe_image, safe_link
from apps.richtext.to_text import BLOCKS, KNOWN, inline_attribute_text, own_text, to_text

# Marks are listed, and nested when their spans are equal, in this order.
MARKS = ("link", "bold", "italic", "strike", "underline", "highlight", "subscript", "superscript", "code")
EMPHASIS = frozenset({"bold", "italic", "strike"})

Marks = dict[str, Node]
Run = tuple[str | Node, Marks]

# Parsers trim these as white space, and refuse most of them as character references.
_SPACING_CONTROLS = re.compile("[\x0b\x0c\x1c-\x1f\x85]")


def make(kind: str, content: list[Node] | None = None, /, **attributes: Any) -> Node:
    """A node or mark without its empty attributes."""
    node: Node = {"type": kind}
    if given := {name: value for name, value in attributes.items() if value is not None and value != ""}:
        node["attrs"] = given
    if content:
        node["content"] = content
    return node


def writable(text: str) -> str:
    return _SPACING_CONTROLS.sub(" ", text).replace("\0", "\ufffd")


def words(node: Node, name: str) -> str:
    return writable(text_attr(node, name))


def address(node: Node, name: str) -> str:
    """Some renderers trim a URL, which would uncover a scheme behind a space that browsers keep."""
    return words(node, name).replace("\ufeff", "%EF%BB%BF").strip()


def tidy_inline(loose: list[Node]) -> list[Node]:
    runs = [run for run in _runs(loose) if run[0]]
    if any(_has_emphasised_edge(*run) for run in runs):
        runs = _without_emphasised_edges(runs)
    content: list[Node] = []
    for (is_text, applied), group in groupby(runs, key=lambda run: (isinstance(run[0], str), run[1])):
        parts: list[Any] = [part for part, _ in group]
        nodes: list[Node] = [{"type": "text", "text": writable("".join(parts))}] if is_text else parts
        for node in nodes:
            if applied:
                node["marks"] = [dict(applied[kind]) for kind in MARKS if kind in applied]
            content.append(node)
    return content


def _runs(nodes: list[Node]) -> Iterator[Run]:
    stack: list[tuple[Node, Marks]] = [(node, {}) for node in reversed(nodes)]
    while stack:
        node, inherited = stack.pop()
        applied = inherited | _known_marks(node) if marks(node) else inherited
        if node["type"] in BLOCKS:
            yield f" {to_text(node)} ", applied
            continue
        yield _run(node, applied)
        stack.extend([(child, applied) for child in reversed(children(node))])


def _known_marks(node: Node) -> Marks:
    known: Marks = {}
    for mark in marks(node):
        if mark["type"] == "link":
            if href := safe_link(address(mark, "href")):
                known["link"] = make("link", href=href, title=words(mark, "title"))
        elif mark["type"] in MARKS:
            known[mark["type"]] = {"type": mark["type"]}
    return known


def _run(node: Node, applied: Marks) -> Run:
    kind = node["type"]
    if kind == "hardBreak":
        return make(kind), {}
    if kind == "image":
        alt = words(node, "alt")
        if source := safe_image(address(node, "src")):
            return make(kind, src=source, alt=alt, title=words(node, "title")), _except(applied, "code")
        return alt, applied
    if kind == "pageMention" and (page := words(node, "pageId")):
        title, icon = words(node, "pageTitle") or "Untitled", words(node, "pageIcon")
        return make(kind, pageId=page, pageTitle=title, pageIcon=icon), _except(applied, "code", "link")
    if kind == "itemMention" and (href := safe_link(address(node, "href"))):
        return words(node, "title") or "Untitled", applied | {"link": make("link", href=href)}
    lead = "" if kind in KNOWN else inline_attribute_text(node)
    return writable(lead + own_text(node)), applied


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

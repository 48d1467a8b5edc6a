"""A TipTap document as `Words`: all that a person wrote in it, whether or not a reader sees it."""

from collections.abc import Iterable
from typing import Any

from apps.core import jsontext
from apps.history.changes import PASSAGE, filler_for
from apps.richtext.document import Node, children

#: Attributes that the editor fills in.
_FURNITURE = frozenset({"target", "rel", "class", "colwidth"})
_SHAPE = frozenset({"type", "text", "content", "marks", "attrs"})
#: Attributes that name a picture or a file.
_FILES = frozenset({"src", "url"})
#: Enough of the text around a change to tell that the whole is not short.
_MARGIN = 2 * PASSAGE


def text_of(document: Node) -> str:
    return _joined(children(document)) + _joined([_shell(document)])


def changed_texts(old: Node, new: Node) -> tuple[str, str]:
    """Both texts, without the blocks at either end that are the same and lie far from any change."""
    if _shell(old) != _shell(new):
        return text_of(old), text_of(new)
    before, after = children(old), children(new)
    shortest = min(len(before), len(after))
    head = next((at for at in range(shortest) if before[at] != after[at]), shortest)
    tail = next((at for at in range(shortest - head) if before[-1 - at] != after[-1 - at]), shortest - head)
    above = "".join(reversed(_margin(reversed(before[:head]))))
    below = "".join(_margin(before[len(before) - tail :]))
    return (
        above + _joined(before[head : len(before) - tail]) + below,
        above + _joined(after[head : len(after) - tail]) + below,
    )


def _shell(document: Node) -> Node:
    return {**document, "content": None}


def _margin(blocks: Iterable[Node]) -> list[str]:
    texts: list[str] = []
    length = 0
    for block in blocks:
        texts.append(_joined([block]))
        if (length := length + len(texts[-1])) >= _MARGIN:
            break
    return texts


def _joined(blocks: list[Node]) -> str:
    """A line for each stretch of text, and after it a line for each attribute in it."""
    lines: list[str] = []
    for block in blocks:
        _add_lines([block], lines)
    return "".join(f"{line}\n" for line in lines if line)


def _add_lines(nodes: list[Node], lines: list[str]) -> None:
    line: list[str] = []
    notes: list[str] = []
    for node in nodes:
        if isinstance(text := node.get("text"), str):
            line.append(text)
        elif node["type"] == "hardBreak":
            line.append("\n")
        if inner := node.get("content"):
            lines.append("".join(line))
            line.clear()
            _add_lines(inner, lines)
        if len(node) > 2 or not (text or inner):
            _add_notes(node, notes)
    lines.append("".join(line))
    lines += notes


def _add_notes(node: Node, notes: list[str]) -> None:
    values = {name: value for name, value in node.items() if name not in _SHAPE} | (node.get("attrs") or {})
    for name in sorted(values.keys() - _FURNITURE):
        if written := _written(values[name]):
            notes.append(filler_for(written) + written if name in _FILES else written)
    for mark in node.get("marks") or ():
        _add_notes({**mark, "marks": None}, notes)


def _written(value: Any) -> str:
    """A number or a flag alone is a setting. In a list or an object it may be data."""
    if isinstance(value, str):
        return value
    return jsontext.dumps(value).decode() if value and isinstance(value, dict | list) else ""

"""Tells which blocks and words of two documents are the same, and which are edits of one another."""

import json
import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from apps.richtext.align import Hunk
from apps.richtext.document import Node, attrs, children, walk

# The editor writes these out where a script would leave them off. Neither is a change.
DEFAULT_ATTRIBUTES = {"colspan": 1, "rowspan": 1, "start": 1, "checked": False}
WORD = re.compile(r"[\u2e80-\u9fff]|[^\s\u2e80-\u9fff]+|\s")
LOOKAHEAD = 20


def fingerprint(node: Node) -> str:
    return json.dumps(_essence(node), sort_keys=True)


def _essence(node: Node) -> Node:
    essence = {key: value for key, value in node.items() if value not in (None, [], {})}
    essence["attrs"] = chosen_attrs(node)
    if children(node):
        essence["content"] = [_essence(child) for child in children(node)]
    if node.get("marks"):
        essence["marks"] = sorted(
            json.dumps([mark["type"], chosen_attrs(mark)], sort_keys=True) for mark in node["marks"]
        )
    return essence


def chosen_attrs(node: Node) -> dict[str, Any]:
    return {
        name: value
        for name, value in attrs(node).items()
        if value not in (None, DEFAULT_ATTRIBUTES.get(name))
    }


def origins(base: list[Node], side: list[Node], hunk: Hunk) -> Iterator[tuple[int, int]]:
    """Pairs each of the hunk's new blocks with the old block that it is an edit of, if any."""
    same_length = hunk.end - hunk.start == hunk.new_end - hunk.new_start
    start = hunk.start
    for index in range(hunk.new_start, hunk.new_end):
        near = range(start, min(start + (1 if same_length else LOOKAHEAD), hunk.end))
        alike = (old for old in near if _is_edit_of(base[old], side[index], surely=same_length))
        origin = next(alike, None)
        if origin is not None:
            yield index, origin
        start = start + 1 if same_length else start if origin is None else origin + 1


def _is_edit_of(old: Node, new: Node, surely: bool) -> bool:
    if old["type"] != new["type"]:
        return False
    if surely:
        return True
    before, after = _words(old), _words(new)
    return not before or len(before & after) * 2 >= len(before)


def _words(block: Node) -> set[str]:
    texts = (node["text"] for node in walk(block) if node["type"] == "text")
    return {word for text in texts for word in WORD.findall(text) if not word.isspace()}


def tokens(node: Node) -> list[Node]:
    return (
        [{**node, "text": word} for word in WORD.findall(node["text"])] if node["type"] == "text" else [node]
    )


def joined(words: list[Node]) -> list[Node]:
    nodes: list[Node] = []
    for style, run in groupby(words, lambda token: token["type"] == "text" and {**token, "text": ""}):
        alike = list(run)
        nodes += [{**style, "text": "".join(token["text"] for token in alike)}] if style else alike
    return nodes

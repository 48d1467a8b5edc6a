"""Makes links of the web addresses that stand in plain text."""

import re
from collections.abc import Iterator

from apps.richtext.document import Node, marks

_ADDRESS = re.compile(r"(?<![A-Za-z0-9/=])https?://\w[^\s<>\"“”«»\u3000-\u303f\uff01-\uff20\ufeff]{0,2000}+")
_CLOSERS = {")": "(", "]": "[", "}": "{"}


def with_bare_links(node: Node) -> Node:
    """Changes the tidy node that it is given."""
    content = node.get("content")
    if content and node["type"] in ("paragraph", "heading"):
        for each in content:
            if "://" in each.get("text", "") and _is_plain(each):
                node["content"] = [part for child in content for part in _linked(child)]
                break
    elif content and node["type"] != "codeBlock":
        for child in content:
            with_bare_links(child)
    return node


def _is_plain(text: Node) -> bool:
    return all(mark["type"] not in ("link", "code") for mark in marks(text))


def _linked(node: Node) -> Iterator[Node]:
    if node["type"] != "text" or not _is_plain(node):
        yield node
        return
    text, done = node["text"], 0
    for found in _ADDRESS.finditer(text):
        address = _without_punctuation(found[0])
        if found.start() > done:
            yield {**node, "text": text[done : found.start()]}
        link = {"type": "link", "attrs": {"href": address}}
        yield {**node, "text": address, "marks": [link, *marks(node)]}
        done = found.start() + len(address)
    if done < len(text):
        yield {**node, "text": text[done:]}


def _without_punctuation(address: str) -> str:
    """What ends the sentence, or closes a bracket that opened before the address, is no part of it."""
    while address[-1] in ".,:;!?'’*_~…" or (
        address[-1] in _CLOSERS and address.count(address[-1]) > address.count(_CLOSERS[address[-1]])
    ):
        address = address[:-1]
    return address

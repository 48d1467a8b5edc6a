"""Short ways to write TipTap JSON."""

import struct
import zlib

from apps.richtext.document import walk


def _chunk(data):
    return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))


#: A green picture, 320 by 120.
PNG = b"\x89PNG\r\n\x1a\n" + b"".join(
    _chunk(data)
    for data in (
        b"IHDR" + struct.pack(">IIBBBBB", 320, 120, 8, 2, 0, 0, 0),
        b"IDAT" + zlib.compress((b"\0" + b"\x6f\xa8\x8c" * 320) * 120),
        b"IEND",
    )
)


def text(words, *marks):
    marks = [{"type": mark} if isinstance(mark, str) else mark for mark in marks]
    return {"type": "text", "text": words, **({"marks": marks} if marks else {})}


def node(kind, /, *content, **attrs):
    """Strings are text in a text block, and paragraphs elsewhere."""
    wrap = text if kind in ("paragraph", "heading", "codeBlock") else p
    children = [wrap(child) if isinstance(child, str) else child for child in content]
    return {
        "type": kind,
        **({"attrs": attrs} if attrs else {}),
        **({"content": children} if children else {}),
    }


def p(*content):
    return node("paragraph", *content)


def doc(*blocks):
    return {"content": [], **node("doc", *blocks)}


def bullets(*items):
    return node("bulletList", *(node("listItem", item) for item in items))


def link(href):
    return {"type": "link", "attrs": {"href": href}}


def lines(document):
    """The text of each top-level block."""
    return ["".join(inner.get("text", "") for inner in walk(block)) for block in document["content"]]

"""Short ways to write TipTap JSON."""

from apps.richtext.document import walk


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

"""The names by which a link leads to a place in a document. `reading/anchors.ts` gives the same ones."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote

from apps.richtext.document import Node, children, number_attr, text_attr, walk
from apps.richtext.privacy import footnote_key, is_private
from apps.richtext.to_text import TEXT_BLOCKS, to_text

#: Before every id that a text makes, so that none is one of the screen's own.
ID_PREFIX = "text-"
LONGEST = 100
#: Past so many embeds in one text, or so many bytes of them, or so deep in it, an embed is only a link.
MOST_EMBEDS, MOST_EMBEDDED_BYTES, DEEPEST_EMBED = 20, 2_000_000, 20

_NOT_IN_SLUG = re.compile(r"[^\w\s-]")
_GAP = re.compile(r"[\s-]+")


class Target(NamedTuple):
    block: Node
    #: First its `anchor`, which lasts, and then the one that its words give.
    names: list[str]
    #: Of a heading that is not private.
    words: str


def slug(text: str) -> str:
    """Much as GitHub names a heading. Names and fragments both pass through here, so theirs match too."""
    return _GAP.sub("-", _NOT_IN_SLUG.sub("", text.lower())).strip("-")[:LONGEST].rstrip("-")


def name_in(fragment: str) -> str:
    """Of `Winter%20care`, of `^k7f2a1`, and of the last heading in `Care#Winter`."""
    return slug(unquote(fragment).rpartition("#")[2])


def element_id(fragment: str, key: str = "") -> str:
    """`key` keeps documents apart that share one file."""
    return f"{ID_PREFIX}{key and key + '-'}{name_in(fragment)}"


def level_of(heading: Node) -> int:
    return number_attr(heading, "level", 1, 1, 6)


def _public_words(heading: Node) -> str:
    """A name is seen wherever a link is, so no private note is part of it."""
    return to_text(
        {"type": "heading", "content": [each for each in children(heading) if not is_private(each)]}
    ).strip()


def blocks(document: Node) -> Iterator[Node]:
    """In document order. What an embed shows belongs to another document."""
    stack = children(document)[::-1]
    while stack:
        yield (block := stack.pop())
        if "content" in block and block["type"] not in TEXT_BLOCKS and block["type"] != "pageEmbed":
            stack += children(block)[::-1]


def targets(document: Node) -> list[Target]:
    """Each block that has a name."""
    named = []
    private: set[int] = set()
    for block in blocks(document):
        if block["type"] == "privateBlock" and id(block) not in private:
            private.update(map(id, blocks(block)))
        if block["type"] == "heading" or ("attrs" in block and text_attr(block, "anchor")):
            named.append((block, slug(text_attr(block, "anchor"))))
    holders = {anchor: block for block, anchor in reversed(named)}
    uses: Counter[str] = Counter()
    found = []
    for block, anchor in named:
        names = [anchor] if anchor and holders[anchor] is block else []
        words = _public_words(block) if block["type"] == "heading" and id(block) not in private else ""
        if name := (base := slug(words)):
            while holders.setdefault(name, block) is not block:
                uses[base] += 1
                name = f"{base}-{uses[base]}"
            names += [name] if name not in names else []
        if names:
            found.append(Target(block, names, words))
    return found


def embedded(document: Node, fragment: str) -> list[Node] | None:
    """All of a document, or its section with the footnotes that the section refers to."""
    if not fragment:
        return children(document)
    if not (shown := section(document, fragment)):
        return None
    inside = [node for block in shown for node in walk(block)]
    used, held = (
        {footnote_key(node) for node in inside if node["type"] == kind}
        for kind in ("footnoteRef", "footnote")
    )
    return shown + [
        each for each in blocks(document) if each["type"] == "footnote" and footnote_key(each) in used - held
    ]


def section(document: Node, fragment: str) -> list[Node] | None:
    """The named block, or a heading with all that is under it. None if nothing has that name."""
    name = name_in(fragment)
    block = next((each.block for each in targets(document) if name in each.names), None)
    if block is None or block["type"] != "heading":
        return [block] if block else None
    parent = next(each for each in (document, *blocks(document)) if any(c is block for c in children(each)))
    start = next(at for at, child in enumerate(children(parent)) if child is block)
    shown = [block]
    for sibling in children(parent)[start + 1 :]:
        if sibling["type"] == "heading" and level_of(sibling) <= level_of(block):
            break
        shown.append(sibling)
    return shown

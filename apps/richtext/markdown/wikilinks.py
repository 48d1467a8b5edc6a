"""`[[Page#Heading|label]]` and `![[picture.png|200]]`, which only their reader can resolve."""

import re
from typing import NamedTuple

from apps.richtext.document import Node, marks, text_attr
from apps.richtext.markdown.conventions import split_size
from apps.richtext.markdown.tidy_inline import make

WIKILINK = re.compile(r"(!?)\[\[([^\[\]\n]{1,1000})\]\]")


class Wikilink(NamedTuple):
    embeds: bool
    name: str
    fragment: str
    label: str

    @property
    def text(self) -> str:
        """What a reader sees. A block's id says nothing to them."""
        headings = [part for part in self.fragment.split("#") if not part.startswith("^")]
        return self.label or " > ".join(filter(None, [self.name, *headings])) or "this passage"

    @property
    def picture(self) -> Node:
        """The `alt` and the `width` that it gives a picture."""
        alt, width = split_size(f"|{self.label}")
        return {"alt": alt[1:], "width": width}


def parse_wikilink(written: str) -> Wikilink | None:
    if not (found := WIKILINK.fullmatch(written)):
        return None
    target, _, label = found[2].replace("\\|", "|").partition("|")
    name, _, fragment = target.partition("#")
    return Wikilink(bool(found[1]), name.strip(), fragment.strip(), label.strip())


def wikilink_in(node: Node) -> Wikilink | None:
    """`from_markdown` gives each as a picture, with the wikilink for its address."""
    return parse_wikilink(text_attr(node, "src")) if node["type"] in ("image", "imageBlock") else None


def in_place_of(picture: Node, made: Node) -> Node:
    """The node, in a form that can stand where the picture did, with its marks or its anchor."""
    if picture["type"] == "image":
        kept = marks(made) + [mark for mark in marks(picture) if mark["type"] != "link"]
        return {**made, "marks": kept} if kept else made
    block = make("paragraph", [made]) if made["type"] in ("text", "pageMention") else made
    if anchor := text_attr(picture, "anchor"):
        block.setdefault("attrs", {})["anchor"] = anchor
    return block


def without_brackets(text: str) -> str:
    """For where only plain text can stand."""
    return WIKILINK.sub(lambda found: link.text if (link := parse_wikilink(found[0])) else found[0], text)

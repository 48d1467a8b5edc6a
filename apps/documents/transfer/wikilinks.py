"""What a wikilink becomes in a manuscript's Markdown, where the documents that it names are no more."""

from apps.documents.markdown.links import Links
from apps.documents.models import Format
from apps.documents.outline import Leaf
from apps.richtext import anchors
from apps.richtext.document import InvalidDocument, Node, children
from apps.richtext.markdown import from_markdown, to_markdown
from apps.richtext.markdown.tidy_inline import make
from apps.richtext.markdown.wikilinks import Wikilink, in_place_of, wikilink_in
from apps.richtext.privacy import without_private


class WikilinkWriter:
    """For one document."""

    def __init__(self, links: Links, folder: str) -> None:
        self.links, self.folder = links, folder
        self.embeds_left, self.room = anchors.MOST_EMBEDS, anchors.MOST_EMBEDDED_BYTES

    def __call__(self, wikilink: Wikilink, *, is_block: bool) -> str | None:
        """None if it stays: a link to a whole document, a picture, a file, or an unknown name."""
        if not (wikilink.embeds or wikilink.fragment):
            return None
        target = self.links.find(wikilink.name, self.folder) if wikilink.name else None
        if wikilink.name and not (isinstance(target, Leaf) and target.format == Format.MARKDOWN):
            return None
        shown = (
            self._section(target, wikilink)
            if isinstance(target, Leaf) and wikilink.embeds and is_block
            else None
        )
        return to_markdown(make("doc", shown or [make("paragraph", [_words(wikilink)])])).strip()

    def _section(self, target: Leaf, wikilink: Wikilink) -> list[Node] | None:
        if not self.embeds_left or self.room < 0:
            return None
        text, _ = self.links.text_of(target)
        self.embeds_left, self.room = self.embeds_left - 1, self.room - len(text)
        try:
            document = without_private(from_markdown(text, wikilinks=True))
        except InvalidDocument:
            return None
        return [*map(_without_wikilinks, anchors.embedded(document, wikilink.fragment) or [])]


def _words(wikilink: Wikilink) -> Node:
    """Other programs can find a heading by its words, but not a block by its id."""
    text: Node = {"type": "text", "text": wikilink.text}
    is_heading = wikilink.fragment and "^" not in wikilink.fragment
    return (
        text | {"marks": [make("link", href=f"#{anchors.name_in(wikilink.fragment)}")]}
        if is_heading
        else text
    )


def _without_wikilinks(node: Node) -> Node:
    if wikilink := wikilink_in(node):
        is_picture = wikilink.embeds and "." in wikilink.name
        return in_place_of(node, make(node["type"], src=wikilink.name) if is_picture else _words(wikilink))
    return {**node, "content": [*map(_without_wikilinks, children(node))]} if children(node) else node

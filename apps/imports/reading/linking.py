"""Points a document's links, wikilinks and pictures at what the import makes of their targets."""

import re
from collections.abc import Callable

from apps.attachments.models import Attachment
from apps.imports.manifest import MENTION
from apps.imports.reading.bundle import Source
from apps.imports.reading.finding import Finder, Target, is_local
from apps.imports.reading.outline import Database, Item
from apps.richtext.document import Node, attrs, children, marks, text_attr
from apps.richtext.markdown.parser import WIKILINK
from apps.richtext.markdown.tidy_inline import make

_SIZE = re.compile(r"([0-9]{1,5})(?:x[0-9]+)?")
_HIGHLIGHT = re.compile(r"(?<![=\w])==([^\s=](?:[^=]*[^\s=])?)==(?!=)")


def text(words: str, *applied: Node) -> Node:
    return _marked({"type": "text", "text": words}, list(applied))


def mention(item: Item) -> Node:
    return make("pageMention", pageId=item.id, pageTitle=item.title, pageIcon=item.icon)


def file_block(file: Attachment) -> Node:
    return make(
        "fileBlock", url=file.url, filename=file.filename, filesize=file.size, filetype=file.content_type
    )


def list_link(database: Database) -> Node:
    return text(database.title, make("link", href=f"/list/{database.id}"))


def _marked(node: Node, applied: list[Node]) -> Node:
    rest = {key: value for key, value in node.items() if key != "marks"}
    return {**rest, "marks": applied} if applied else rest


class Linker:
    """For one page. `attach` stores a file, and gives None if it cannot be read."""

    def __init__(self, finder: Finder, item: Item, attach: Callable[[Source], Attachment | None]) -> None:
        self.finder, self.item, self.attach = finder, item, attach
        self.resolved = 0
        self.broken: dict[str, None] = {}

    def rewrite(self, node: Node) -> list[Node]:
        kind = node["type"]
        if kind == "codeBlock":
            return [node]
        if kind in ("image", "imageBlock") and (found := WIKILINK.fullmatch(text_attr(node, "src"))):
            return [self._wikilink(node, found)]
        if kind in ("image", "imageBlock", "fileBlock"):
            node = self._media(node)
        elif children(node):
            node["content"] = [new for child in children(node) for new in self.rewrite(child)]
        link = next((mark for mark in marks(node) if mark["type"] == "link"), None)
        if link and kind in ("text", "image") and node["type"] == kind:
            return self._link(node, link)
        return self._highlighted(node) if kind == "text" else [node]

    def url(self, address: str) -> str:
        """The address as it will be once imported."""
        return self._url_of(self._find(address)) or address

    def property_links(self, links: dict[str, list[str]]) -> list[Node]:
        """A property is only text, so a line at the end of the page gives its links."""
        lines = []
        for name, addresses in links.items():
            parts: list[Node] = []
            for address in dict.fromkeys(addresses):
                found = WIKILINK.fullmatch(address)
                target = (
                    self.finder.wikilink(found[2].partition("|")[0], self.item)
                    if found
                    else self.finder.address(address, self.item)
                )
                if target and (node := self._named(target)):
                    parts += [text(", "), node]
            if parts:
                lines.append(make("paragraph", [text(f"{name}:", make("bold")), text(" "), *parts[1:]]))
        return lines

    def _find(self, address: str) -> Target | None:
        target = self.finder.address(address, self.item)
        if not target and is_local(address) and not (self.item.facts and address.startswith("/")):
            self.broken[address.replace("%20", " ")] = None
        return target

    def _url_of(self, target: Target | None) -> str:
        if isinstance(target, Source):
            url = file.url if (file := self.attach(target)) else ""
        else:
            url = f"/{'page' if isinstance(target, Item) else 'list'}/{target.id}" if target else ""
        self.resolved += bool(url)
        return url

    def _named(self, target: Target, label: str = "") -> Node | None:
        if not (url := self._url_of(target)):
            return None
        if isinstance(target, Item) and label in ("", target.title):
            return mention(target)
        name = target.path.rpartition("/")[2] if isinstance(target, Source) else target.title
        return text(label or name, make("link", href=url))

    def _link(self, node: Node, link: Node) -> list[Node]:
        target = self._find(attrs(link)["href"])
        if not (url := self._url_of(target)):
            return [node]
        others = [mark for mark in marks(node) if mark is not link]
        if isinstance(target, Item) and node["type"] == "text" and make("code") not in others:
            label = node["text"]
            if text_attr(link, "title") == MENTION if self.item.facts else label == target.title:
                # Two mentions of one page, side by side, are read as one link.
                count = max(label.count(target.title), 1)
                return [_marked(mention(target), others) for _ in range(count)]
        link["attrs"]["href"] = url
        return [node]

    def _media(self, node: Node) -> Node:
        key = "url" if node["type"] == "fileBlock" else "src"
        target = self._find(attrs(node)[key])
        if target and key == "src" and not self.item.facts and not self._picture(target):
            return self._in_place_of(node, target, text_attr(node, "alt"), embedded=True) or node
        node["attrs"][key] = self._url_of(target) or attrs(node)[key]
        return node

    def _picture(self, target: Target) -> bool:
        file = self.attach(target) if isinstance(target, Source) else None
        return bool(file and file.content_type.startswith("image/"))

    def _wikilink(self, node: Node, found: re.Match[str]) -> Node:
        name, _, label = (part.strip() for part in found[2].replace("\\|", "|").partition("|"))
        defined = text_attr(node, "title") or text_attr(node, "caption")
        target = (self.finder.address(defined, self.item) if defined else None) or self.finder.wikilink(
            name, self.item
        )
        if target and found[1] and self._picture(target):
            size = _SIZE.fullmatch(label.rpartition("|")[2])
            width = int(size[1]) if size and node["type"] == "imageBlock" else None
            alt = label.rpartition("|")[0] if size else label
            return _marked(make(node["type"], src=self._url_of(target), alt=alt, width=width), marks(node))
        if "#" in name and not label:
            label = " > ".join(filter(None, name.split("#")))
        if target and (made := self._in_place_of(node, target, label, embedded=bool(found[1]))):
            return made
        if defined and not is_local(defined):
            return _fitted(node, text(label or name, make("link", href=defined)))
        self.broken[found[0]] = None
        return _fitted(node, text(found[0]))

    def _in_place_of(self, image: Node, target: Target, label: str, *, embedded: bool) -> Node | None:
        file = self.attach(target) if isinstance(target, Source) else None
        if file and embedded and image["type"] == "imageBlock" and not label:
            self.resolved += 1
            return file_block(file)
        inline = self._named(target, label)
        return inline and _fitted(image, inline)

    def _highlighted(self, node: Node) -> list[Node]:
        """Obsidian's `==highlight==`."""
        plain = all(mark["type"] not in ("code", "highlight") for mark in marks(node))
        if self.item.facts or self.item.notion_id or not plain:
            return [node]
        return [
            text(part, *marks(node), *[make("highlight")] * (index % 2))
            for index, part in enumerate(_HIGHLIGHT.split(node["text"]))
            if part
        ]


def _fitted(image: Node, inline: Node) -> Node:
    """The inline node, in a form that can stand where the image did."""
    if image["type"] == "imageBlock":
        return make("paragraph", [inline])
    return _marked(inline, marks(inline) + [mark for mark in marks(image) if mark["type"] != "link"])

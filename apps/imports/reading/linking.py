"""Points a document's links, wikilinks and pictures at what the import makes of their targets."""

from collections.abc import Callable

from apps.attachments.models import Attachment
from apps.imports.manifest import MENTION
from apps.imports.reading.bundle import Source
from apps.imports.reading.finding import Finder, Target, is_local
from apps.imports.reading.outline import Database, Item
from apps.richtext.anchors import name_in
from apps.richtext.document import Node, attrs, children, marks, text_attr
from apps.richtext.markdown.tidy_inline import make
from apps.richtext.markdown.wikilinks import Wikilink, in_place_of, parse_wikilink, wikilink_in

OPEN_TO_BLOCKS = ("doc", "columnItem", "callout")
OPEN_AFTER_A_LINE = ("toggle", "listItem", "taskItem", "blockquote")


def text(words: str, *applied: Node) -> Node:
    return _marked({"type": "text", "text": words}, list(applied))


def mention(item: Item) -> Node:
    return make("pageMention", pageId=item.id, pageTitle=item.title, pageIcon=item.icon)


def file_block(file: Attachment) -> Node:
    return make(
        "fileBlock", url=file.url, filename=file.filename, filesize=file.size, filetype=file.content_type
    )


def list_view(database: Database) -> Node:
    """A list's first view has the list's id."""
    return make("listView", listId=database.id, viewId=database.id)


def _marked(node: Node, applied: list[Node]) -> Node:
    rest = {key: value for key, value in node.items() if key != "marks"}
    return {**rest, "marks": applied} if applied else rest


class Linker:
    """For one page. `attach` stores a file, and gives None if it cannot be read."""

    def __init__(self, finder: Finder, item: Item, attach: Callable[[Source], Attachment | None]) -> None:
        self.finder, self.item, self.attach = finder, item, attach
        self.resolved = 0
        self.found: dict[str, Target | None] = {}
        self.broken: dict[str, None] = {}

    def rewrite(self, node: Node) -> list[Node]:
        kind = node["type"]
        if kind == "text":
            link = next((mark for mark in marks(node) if mark["type"] == "link"), None)
            return self._link(node, link) if link else [node]
        if "anchor" in attrs(node) and not self.finder.is_needed(attrs(node)["anchor"], self.item):
            del node["attrs"]["anchor"]
            node = make(kind, children(node), **attrs(node))
        if kind == "codeBlock":
            return [node]
        if wikilink := wikilink_in(node):
            return [in_place_of(node, self._wikilink(node, wikilink))]
        if kind in ("image", "imageBlock", "fileBlock"):
            node = self._media(node)
        elif children(node):
            node["content"] = [
                new
                for at, child in enumerate(children(node))
                for new in self._rewrite_within(kind, at, child)
            ]
        link = next((mark for mark in marks(node) if mark["type"] == "link"), None)
        return self._link(node, link) if link and node["type"] == kind == "image" else [node]

    def _rewrite_within(self, parent: str, at: int, node: Node) -> list[Node]:
        """Where a database stood, Notion writes a paragraph that only links to its CSV."""
        takes_blocks = parent in OPEN_TO_BLOCKS or (at > 0 and parent in OPEN_AFTER_A_LINE)
        if not takes_blocks or node["type"] != "paragraph" or not self.item.notion_id:
            return self.rewrite(node)
        addresses = {
            next((text_attr(mark, "href") for mark in marks(child) if mark["type"] == "link"), "")
            for child in children(node)
        }
        address = addresses.pop() if len(addresses) == 1 else ""
        target = self.finder.address(address, self.item) if address.endswith(".csv") else None
        if not isinstance(target, Database):
            return self.rewrite(node)
        self.resolved += 1
        return [list_view(target)]

    def url(self, address: str) -> str:
        """The address as it will be once imported."""
        return self._url_of(self._find(address)) or address

    def property_links(self, links: dict[str, list[str]]) -> list[Node]:
        """A property is only text, so a line at the end of the page gives its links."""
        lines = []
        for name, addresses in links.items():
            parts: list[Node] = []
            for address in dict.fromkeys(addresses):
                wikilink = parse_wikilink(address)
                target = (
                    self.finder.wikilink(wikilink, self.item)
                    if wikilink
                    else self.finder.address(address, self.item)
                )
                if target and (node := self._named(target)):
                    parts += [text(", "), node]
            if parts:
                lines.append(make("paragraph", [text(f"{name}:", make("bold")), text(" "), *parts[1:]]))
        return lines

    def _find(self, address: str) -> Target | None:
        if address not in self.found:
            self.found[address] = self.finder.address(address, self.item)
        if (
            not (target := self.found[address])
            and is_local(address)
            and not (self.item.facts and address.startswith("/"))
        ):
            self.broken[address.replace("%20", " ")] = None
        return target

    def _url_of(self, target: Target | None, fragment: str = "") -> str:
        if isinstance(target, Source):
            url = file.url if (file := self.attach(target)) else ""
        elif isinstance(target, Item):
            name = fragment if self.item.facts or not fragment else self.finder.place(fragment, target)
            url = f"/page/{target.id}" + (name and f"#{name}")
        else:
            url = f"/list/{target.id}" if target else ""
        self.resolved += bool(url)
        return url

    def _named(self, target: Target, label: str = "", fragment: str = "") -> Node | None:
        if not (url := self._url_of(target, fragment)):
            return None
        if isinstance(target, Item) and label in ("", target.title) and not fragment:
            return mention(target)
        name = target.path.rpartition("/")[2] if isinstance(target, Source) else target.title
        return text(label or name, make("link", href=url))

    def _link(self, node: Node, link: Node) -> list[Node]:
        href = attrs(link)["href"]
        path, _, fragment = href.partition("#")
        if not path and self.item.notion_id:
            link["attrs"]["href"] = f"#{self.finder.place(fragment, self.item)}"
        target = self._find(href)
        if not (url := self._url_of(target, fragment)):
            return [node]
        others = [mark for mark in marks(node) if mark is not link]
        if (
            isinstance(target, Item)
            and node["type"] == "text"
            and make("code") not in others
            and "#" not in url
        ):
            label = node["text"]
            if text_attr(link, "title") == MENTION if self.item.facts else label == target.title:
                # Two mentions of one page, side by side, are read as one link.
                count = max(label.count(target.title), 1)
                return [_marked(mention(target), others) for _ in range(count)]
        link["attrs"]["href"] = url
        return [node]

    def _media(self, node: Node) -> Node:
        key = "url" if node["type"] == "fileBlock" else "src"
        target, fragment = self._find(attrs(node)[key]), attrs(node)[key].partition("#")[2]
        is_embed = isinstance(target, Item) and node["type"] == "imageBlock"
        if target and key == "src" and (is_embed or not (self.item.facts or self._picture(target))):
            made = self._embedded(node, target, text_attr(node, "alt"), fragment)
            return in_place_of(node, made) if made else node
        node["attrs"][key] = self._url_of(target) or attrs(node)[key]
        return node

    def _picture(self, target: Target) -> bool:
        file = self.attach(target) if isinstance(target, Source) else None
        return bool(file and file.content_type.startswith("image/"))

    def _wikilink(self, node: Node, wikilink: Wikilink) -> Node:
        defined = text_attr(node, "title") or text_attr(node, "caption")
        target = self.finder.address(defined, self.item) if defined else None
        target = target or self.finder.wikilink(wikilink, self.item)
        if target and wikilink.embeds and self._picture(target):
            return make(node["type"], src=self._url_of(target), **wikilink.picture)
        label, fragment = wikilink.text if wikilink.fragment else wikilink.label, wikilink.fragment
        if target and wikilink.embeds:
            made = self._embedded(
                node, target, wikilink.label if isinstance(target, Source) else label, fragment
            )
        else:
            made = self._named(target, label, fragment) if target else None
        if made:
            return made
        if defined and not is_local(defined):
            return text(wikilink.text, make("link", href=defined))
        self.broken[attrs(node)["src"]] = None
        return text(wikilink.text)

    def _embedded(self, image: Node, target: Target, label: str, fragment: str) -> Node | None:
        """Only a block can show a file or a page. Within a line, it is a link."""
        if image["type"] == "imageBlock" and isinstance(target, Item):
            section = self._url_of(target, fragment).partition("#")[2]
            return make("pageEmbed", pageId=target.id, pageTitle=target.title, section=name_in(section))
        file = self.attach(target) if isinstance(target, Source) else None
        if file and image["type"] == "imageBlock" and not label:
            self.resolved += 1
            return file_block(file)
        return self._named(target, label, fragment)

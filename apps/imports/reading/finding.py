"""What a link in an imported file leads to."""

import posixpath
import re
from urllib.parse import unquote

from apps.core.folding import fold
from apps.core.reading.targets import Targets
from apps.imports.reading import notion
from apps.imports.reading.bundle import Source
from apps.imports.reading.outline import Database, Item, Outline
from apps.richtext.anchors import name_in
from apps.richtext.markdown.wikilinks import Wikilink

Target = Item | Database | Source

_EXTERNAL = re.compile(r"[a-z][a-z0-9+.-]*:|//", re.IGNORECASE)
_EXTENSION = re.compile(r"\.(md|markdown|html)$", re.IGNORECASE)


def is_local(address: str) -> bool:
    return not _EXTERNAL.match(address) and not address.startswith("#")


class Finder:
    def __init__(self, outline: Outline) -> None:
        items = outline.items[::-1]  # Of two with one name, the first wins.
        self.databases = outline.databases
        self.by_id = {item.notion_id: item for item in items if item.notion_id}
        self.by_title = {fold(name): item for item in items for name in (item.title, *item.aliases)}
        by_path: dict[str, Target] = {
            **{folder: item for folder, item in outline.folders.items() if item is not outline.root},
            **{source.path: source for source in outline.files[::-1]},
            **{item.stem: item for item in items},
            **{item.source.path: item for item in items if item.source},
        }
        self.targets = Targets(by_path)
        self.linked_blocks = outline.linked_blocks

    def address(self, address: str, origin: Item) -> Target | None:
        folder = posixpath.dirname(origin.stem)
        path = re.split(r"[#?]", address)[0]
        if origin.facts and not address.startswith(("./", "../")):
            # An export writes its own links so. The page had the others before it was exported.
            return None
        if is_local(address):
            # A site built from these files serves `de/a.md` as `de/a/`, and its links start from there.
            bases = (origin.stem, folder) if path.endswith("/") and path.startswith("../") else (folder,)
            for base in bases:
                for written in dict.fromkeys((unquote(path), path, address)):
                    if found := self._path(written.replace("\\", "/").rstrip("/"), base, by_name_alone=False):
                        return found
        notion_id = notion.id_in(address)
        return self.databases.get(notion_id) or self.by_id.get(notion_id)

    def file(self, address: str, origin: Item) -> Source | None:
        found = self.address(address, origin)
        return found if isinstance(found, Source) else None

    def place(self, fragment: str, target: Item) -> str:
        """The name of the heading or block that a link's fragment means. Notion's may have hyphens in it."""
        block = fragment.replace("-", "")
        return block if target.notion_id and notion.ID.fullmatch(block) else name_in(fragment)

    def is_needed(self, anchor: str, item: Item) -> bool:
        """Notion gives every block an id. Only those that a link leads to are kept."""
        return not item.notion_id or not notion.ID.fullmatch(anchor) or anchor in self.linked_blocks

    def wikilink(self, wikilink: Wikilink, origin: Item) -> Target | None:
        name, folder = wikilink.name, posixpath.dirname(origin.stem)
        if not name:
            return origin if wikilink.fragment else None
        return self._path(name, folder, by_name_alone=True) or self.by_title.get(fold(name))

    def _path(self, path: str, folder: str, *, by_name_alone: bool) -> Target | None:
        for written in dict.fromkeys((path, _EXTENSION.sub("", path))):
            if written and (found := self.targets.find(written, folder, by_name_alone=by_name_alone)):
                return found
        return None

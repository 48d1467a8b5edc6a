"""Finds the file that a link names, as Obsidian and other Markdown tools would."""

import posixpath
import unicodedata
from typing import Generic, TypeVar

T = TypeVar("T")


def _key(path: str) -> str:
    return unicodedata.normalize("NFC", path).casefold()


class Targets(Generic[T]):
    def __init__(self, by_path: dict[str, T]) -> None:
        self.exact = by_path
        self.loose = {_key(path): target for path, target in by_path.items()}
        self.by_name: dict[str, list[str]] = {}
        for path in sorted(self.loose, key=len):
            self.by_name.setdefault(posixpath.basename(path), []).append(path)

    def find(self, link: str, folder: str, *, by_name_alone: bool = True) -> T | None:
        """Beside the linking document, then from the top, then anywhere by the end of its path."""
        for path in (posixpath.normpath(posixpath.join(folder, link)), link.lstrip("/")):
            if found := self.exact.get(path) or self.loose.get(_key(path)):
                return found
        named = self.by_name.get(_key(posixpath.basename(link)), [])
        ending = [path for path in named if path.endswith(_key(f"/{link.lstrip('./')}"))]
        candidates = ending or (named if by_name_alone else [])
        return self.loose[candidates[0]] if candidates else None

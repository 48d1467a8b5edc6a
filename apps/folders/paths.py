"""Path notation: a name like `a/b/c` or `/a/b/c` that also says where the thing goes."""

import unicodedata
from typing import NamedTuple

from apps.core.errors import Invalid
from apps.core.names import clean_name


class Path(NamedTuple):
    folders: list[str]
    name: str
    absolute: bool

    @property
    def is_notation(self) -> bool:
        return self.absolute or bool(self.folders)


def parse_path(text: str, what: str) -> Path:
    text = text.strip()
    if "//" in text:
        raise Invalid("path cannot contain consecutive slashes")
    if text.endswith("/"):
        raise Invalid("path cannot end with a slash")
    *folders, name = text.removeprefix("/").split("/")
    return Path(
        [clean_name(folder, "folder") for folder in folders], clean_name(name, what), text.startswith("/")
    )


def require_plain(name: str) -> None:
    """For folders that a path would create, where an odd character is more likely a slip than a wish."""
    joiners = "\u200c\u200d"  # Part of ordinary spelling in Persian and in Indic scripts.
    for character in name:
        if character not in f" -_{joiners}" and unicodedata.category(character)[0] not in "LMN":
            raise Invalid(
                f"folder name '{name}' contains the invalid character '{character}': a path can only create "
                "folders named with letters, digits, spaces, hyphens and underscores"
            )

"""The habits of Notion's exports: ids in names, and its own kind of Markdown."""

import html
import posixpath
import re
from typing import Any
from urllib.parse import urlsplit

from apps.richtext.markdown.conventions import is_emoji

ID = re.compile(r"[0-9a-f]{32}")
#: In a property, a related page is its title and then this.
RELATION = re.compile(r" \(([^()\s]*[0-9a-f]{32}(?:\.md|\.html|\?pvs=\d+)?)\)")

_NAMED = re.compile(r" ([0-9a-f]{32})(?:_all)?$")
_LINKED = re.compile(r"([0-9a-f]{32})(?:_all)?(?:\.(?:md|html|csv))?$")
_WRAPPER = re.compile(r"^(?:(?:[0-9a-f-]{36}_)?Export(?:Block)?-[0-9a-f-]{36}(?:-Part-\d+)?/)+")
_HOST = re.compile(r"(?:.+\.)?notion\.(?:so|site|com)")
_FENCE = re.compile(r"[ \t]*(`{3,})")


def without_wrapper(path: str) -> str:
    return _WRAPPER.sub("", path)


def split_name(stem: str) -> tuple[str, str]:
    """A name without its id, and the id or ""."""
    found = _NAMED.search(stem)
    return (stem[: found.start()].strip(), found[1]) if found else (stem, "")


def folder_names(stem: str) -> list[str]:
    """What the folder of a page's subpages may be called. Newer exports shorten the id, or leave it out."""
    name, page_id = split_name(stem)
    return [f"{name} {page_id}", f"{name} {page_id[:4]}-{page_id[-4:]}", name] if page_id else [stem]


def id_in(link: str) -> str:
    """The id in a link to an exported file, or to Notion itself."""
    try:
        parts = urlsplit(link)
    except ValueError:
        return ""
    is_notions = not parts.netloc or _HOST.fullmatch(parts.netloc)
    found = _LINKED.search(posixpath.basename(parts.path)) if is_notions else None
    return found[1] if found else ""


def split_title(text: str) -> tuple[str, str]:
    """Notion does not escape a title, so it is not read as Markdown."""
    first, _, rest = text.partition("\n")
    return (first[2:].strip(), rest.lstrip("\n")) if first.startswith("# ") else ("", text)


def split_properties(body: str, columns: dict[str, str]) -> tuple[dict[str, Any], str]:
    """A database's row opens with a `Column: value` line for each cell. `columns` has their types."""
    head, _, rest = body.partition("\n\n")
    cells: dict[str, list[str]] = {}
    label = ""
    for line in head.splitlines():
        name, _, value = line.partition(": ")
        if name in columns and name not in cells:
            cells[label := name] = [value]
        elif label:
            cells[label].append(line)
        else:
            return {}, body
    texts = {name: "\n".join(lines).strip() for name, lines in cells.items()}
    words = {"Yes": True, "No": False}
    return {
        name: words.get(text, text) if columns[name] == "boolean" else text for name, text in texts.items()
    }, rest


def with_open_callouts(body: str) -> str:
    """Notion puts Markdown straight after `<aside>`, where CommonMark would read it as HTML."""
    lines, fence = body.split("\n"), ""
    for index, line in enumerate(lines[:-1]):
        if (found := _FENCE.match(line)) and found[1].startswith(fence):
            fence = "" if fence else found[1]
        elif not fence and line.strip() == "<aside>":
            indent = line[: line.index("<")]
            emoji, _, rest = lines[index + 1].strip().partition(" ")
            if is_emoji(emoji):
                lines[index + 1] = indent + rest
            lines[index] = f'{indent}<aside data-emoji="{html.escape(emoji) if is_emoji(emoji) else ""}">\n'
    return "\n".join(lines)

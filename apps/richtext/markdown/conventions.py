"""How nodes that Markdown has no syntax for are spelled as links and alerts, in both directions."""

import re
import unicodedata
from urllib.parse import quote, unquote

from apps.richtext.document import Node, attrs, text_attr

ALERT = re.compile(r"\[!([A-Za-z][A-Za-z0-9_-]*)\]([+-]?)")
#: What may follow `^`. A short number there is far more often a power.
BLOCK_ID = re.compile(r"(?![0-9]{1,5}$)[^\W_][\w-]{2,99}")
#: A paragraph that is one of these stands for the table of contents.
CONTENTS = (b"[TOC]", b"[toc]", b"[[_TOC_]]")

_PAGE = re.compile(r"/page/([\w%.~-]+)", re.ASCII)
_SIZE = re.compile(r"(.*)\|\s*([0-9]{1,5})(?:x[0-9]{1,5})?\s*", re.DOTALL)
_ATTACHMENT = re.compile(r"Attachment(?:, ([0-9]{1,18}) bytes)?(?:, type (.+))?", re.DOTALL)
_SYMBOLS = ("So", "Sk", "Sm", "Mn", "Me", "Cf", "Cn")  # Cn: emoji newer than Python's tables.
_EMOJI_FILED_AS_TEXT = "ℹ‼⁉〰〽"
_KEYCAP = re.compile("[0-9]\ufe0f?\u20e3")


def is_emoji(word: str) -> bool:
    if not 0 < len(word) <= 16:
        return False
    return bool(_KEYCAP.fullmatch(word)) or all(
        not char.isascii() and (unicodedata.category(char) in _SYMBOLS or char in _EMOJI_FILED_AS_TEXT)
        for char in word
    )


def page_address(mention: Node) -> str:
    return "/page/" + quote(text_attr(mention, "pageId"), safe="", errors="replace")


def page_id(href: str) -> str:
    match = _PAGE.fullmatch(href)
    return unquote(match[1]) if match else ""


def split_size(alt: str) -> tuple[str, int | None]:
    """The text and the width in `boat|200` or `boat|200x100`."""
    match = _SIZE.fullmatch(alt) if "|" in alt else None
    return (match[1], int(match[2]) or None) if match else (alt, None)


def split_icon(label: str) -> tuple[str, str]:
    """The icon, or "", and the title in the text of a page link."""
    icon, _, title = label.partition(" ")
    return (icon, title) if title and is_emoji(icon) else ("", label)


def attachment_title(file: Node) -> str:
    size, kind = attrs(file).get("filesize"), text_attr(file, "filetype")
    return "Attachment" + ("" if size is None else f", {size} bytes") + (kind and f", type {kind}")


def attachment_attrs(title: str) -> Node | None:
    match = _ATTACHMENT.fullmatch(title)
    return {"filesize": match[1] and int(match[1]), "filetype": match[2]} if match else None

"""The editor's schema. A browser deletes from the shared document whatever does not fit it.

A browser test compares this with the real one.
"""

import hashlib
from typing import Any, NamedTuple


class Kind(NamedTuple):
    #: "block", "inline", or "" for one that only its own parent can hold.
    group: str
    #: As ProseMirror writes it.
    content: str = ""
    defaults: dict[str, Any] = {}


def _unset(*names: str) -> dict[str, Any]:
    return dict.fromkeys(names)


_PICTURE = _unset("src", "alt", "title", "width", "height")
_CELL = Kind("", "block+", {"colspan": 1, "rowspan": 1, **_unset("colwidth", "align")})

NODES = {
    "doc": Kind("", "block+"),
    "paragraph": Kind("block", "inline*", _unset("textAlign")),
    "heading": Kind("block", "inline*", {"level": 1, "textAlign": None}),
    "codeBlock": Kind("block", "text*", _unset("language")),
    "blockquote": Kind("block", "block+"),
    "callout": Kind("block", "block+", _unset("emoji", "type", "folded")),
    "toggle": Kind("block", "block+"),
    "privateBlock": Kind("block", "block+"),
    "footnote": Kind("block", "block+", _unset("label")),
    "columnList": Kind("block", "columnItem+"),
    "columnItem": Kind("", "block+"),
    "bulletList": Kind("block", "listItem+"),
    "orderedList": Kind("block", "listItem+", {"start": 1, "type": None}),
    "listItem": Kind("", "paragraph block*"),
    "taskList": Kind("block", "taskItem+"),
    "taskItem": Kind("", "paragraph block*", {"checked": False}),
    "table": Kind("block", "tableRow+"),
    "tableRow": Kind("", "(tableCell | tableHeader)*"),
    "tableCell": _CELL,
    "tableHeader": _CELL,
    "horizontalRule": Kind("block"),
    "divider": Kind("block"),
    "image": Kind("block", "", _PICTURE),
    "imageBlock": Kind("block", "", _unset("src", "alt", "caption", "width")),
    "fileBlock": Kind("block", "", _unset("url", "filename", "filesize", "filetype")),
    "mathBlock": Kind("block", "", _unset("expression")),
    "mermaidBlock": Kind("block", "", _unset("code")),
    "videoEmbed": Kind("block", "", _unset("src", "caption")),
    "pageEmbed": Kind("block", "", _unset("pageId", "pageTitle", "section")),
    "listView": Kind("block", "", _unset("listId", "viewId")),
    "tableOfContents": Kind("block"),
    "unknownBlock": Kind("block", "", _unset("stored")),
    "hardBreak": Kind("inline"),
    "inlineImage": Kind("inline", "", _PICTURE),
    "pageMention": Kind("inline", "", _unset("pageId", "pageTitle", "pageIcon")),
    "itemMention": Kind("inline", "", _unset("href", "title")),
    "personMention": Kind("inline", "", _unset("userId", "name")),
    "dateMention": Kind("inline", "", _unset("date")),
    "mathInline": Kind("inline", "", _unset("expression")),
    "footnoteRef": Kind("inline", "", _unset("label")),
    "unknownInline": Kind("inline", "", _unset("stored")),
}
NODES |= {
    name: kind._replace(defaults=kind.defaults | _unset("anchor"))
    for name, kind in NODES.items()
    if kind.group == "block" and name != "unknownBlock"
}
#: In the editor's order, with their attributes.
MARKS = {
    "link": _unset("href", "title"),
    **{name: {} for name in ("bold", "code", "italic", "strike", "underline")},
    "highlight": _unset("color"),
    **{name: {} for name in ("subscript", "superscript", "privateNote")},
    "textColor": _unset("color"),
    "unknownMark": _unset("stored"),
}
#: The editor's own names. Stored content that happens to use one is unknown to it.
INTERNAL = ("unknownBlock", "unknownInline", "unknownMark", "inlineImage")
#: Changes whenever any of the above does.
VERSION = hashlib.sha256(repr((NODES, MARKS)).encode()).hexdigest()[:8]

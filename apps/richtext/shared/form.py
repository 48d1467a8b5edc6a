"""Between stored JSON and the editor's form of it, as `editor/stored.ts` does in the browser.

Unknown nodes and marks travel as JSON text in opaque ones, and unknown attributes and fields in `extra`.
"""

import hashlib
import json
import math
import re
from dataclasses import dataclass, field
from typing import Any

from apps.richtext.document import InvalidDocument, Node, attrs, children, marks, validate
from apps.richtext.shared.schema import INTERNAL, MARKS, NODES

#: A mark's name, with its attributes.
Formats = dict[str, dict[str, Any]]

_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_MARK_ORDER = {name: rank for rank, name in enumerate(MARKS)}


@dataclass
class Words:
    """Neighbouring text nodes, which Yjs keeps as one text with formats."""

    runs: list[tuple[str, Formats]]
    shared: Any = None


@dataclass
class Element:
    name: str
    attrs: dict[str, Any] = field(default_factory=dict)
    children: list["Element | Words"] = field(default_factory=list)
    shared: Any = None


def _written(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _fits(defaults: dict[str, Any], name: str, value: Any) -> bool:
    if name not in defaults:
        return False
    if name == "colwidth":
        return value is None or (
            isinstance(value, list) and all(type(w) is int and abs(w) < 2**31 for w in value)
        )
    if type(defaults[name]) is int:
        return type(value) is int and (abs(value) < 2**31 if name == "start" else 0 < value <= 1000)
    if defaults[name] is None:
        return not isinstance(value, dict | list) and not (type(value) is int and abs(value) >= 2**53)
    return type(value) is type(defaults[name])


def _editor_attrs(defaults: dict[str, Any], stored: Node, *, without: tuple[str, ...]) -> dict[str, Any]:
    own = {name: value for name, value in attrs(stored).items() if _fits(defaults, name, value)}
    extra = {name: value for name, value in stored.items() if name not in ("type", "attrs", *without)}
    if foreign := {name: value for name, value in attrs(stored).items() if name not in own}:
        extra["attrs"] = foreign
    result = {name: value for name, value in (defaults | own).items() if value is not None}
    return result | {"extra": _written(extra)} if extra else result


def _formats(text: Node) -> Formats:
    formats: Formats = {}
    for mark in marks(text):
        if mark["type"] in MARKS and mark["type"] not in (*INTERNAL, *formats):
            formats[mark["type"]] = _editor_attrs(MARKS[mark["type"]], mark, without=())
        else:  # Several can overlap, so the editor expects eight characters that tell them apart.
            stored = _written(mark)
            formats[f"unknownMark--{hashlib.sha256(stored.encode()).hexdigest()[:8]}"] = {"stored": stored}
    return formats


def _opaque(stored: Node, *, inline: bool) -> Element:
    return Element("unknownInline" if inline else "unknownBlock", {"stored": _written(stored)})


def _element(stored: Node, *, inline: bool) -> Element:
    name = "inlineImage" if inline and stored["type"] == "image" else stored["type"]
    if stored["type"] in INTERNAL or name not in NODES or (inline and NODES[name].group != "inline"):
        return _opaque(stored, inline=inline)
    inside = _filled(NODES[name].content, _children(name, children(stored)))
    if inside is None:
        return _opaque(stored, inline=inline)
    # Yjs has no marks on elements, so theirs go in `extra` too.
    without = ("content",) if marks(stored) else ("content", "marks")
    return Element(name, _editor_attrs(NODES[name].defaults, stored, without=without), inside)


def _children(parent: str, content: list[Node]) -> list[Element | Words]:
    inline = NODES[parent].content in ("inline*", "text*")
    result: list[Element | Words] = []
    line = result if inline else None
    for stored in content:
        if stored["type"] == "text" and not stored["text"]:
            continue
        child = None if stored["type"] == "text" else _element(stored, inline=inline)
        if child and NODES[child.name].group != "inline":
            misplaced = parent == "doc" and not NODES[child.name].group
            result.append(_opaque(stored, inline=False) if misplaced else child)
            line = None
            continue
        if line is None:  # Text among blocks gets a paragraph.
            result.append(Element("paragraph", children=(line := [])))
        if child:
            line.append(child)
        elif line and isinstance(line[-1], Words):
            line[-1].runs.append((stored["text"], _formats(stored)))
        else:
            line.append(Words([(stored["text"], _formats(stored))]))
    return result


def _filled(rule: str, inside: list[Element | Words]) -> list[Element | Words] | None:
    """With what the rule requires added, or None if they can never fit it."""
    elements = [child for child in inside if isinstance(child, Element)]
    if rule == "text*":
        formatted = any(formats for child in inside if isinstance(child, Words) for _, formats in child.runs)
        return None if elements or formatted else inside
    allowed = re.findall(r"\w+", rule)
    if not all(child.name in allowed or NODES[child.name].group in allowed for child in elements):
        return None
    if rule == "paragraph block*" and not (elements and elements[0].name == "paragraph"):
        return [Element("paragraph"), *inside]
    if rule.endswith("+") and not inside:
        return [_element({"type": "paragraph" if allowed == ["block"] else allowed[0]}, inline=False)]
    return inside


def editor_form(document: Node) -> list[Element | Words]:
    return _children("doc", children(document)) or [Element("paragraph")]


def _storable(value: Any) -> Any:
    """What comes out of Yjs can be anything that a client put in."""
    if isinstance(value, str):
        return _UNSTORABLE.sub("\ufffd", value)
    if isinstance(value, float):
        return None if not math.isfinite(value) else int(value) if value.is_integer() else value
    if isinstance(value, list):
        return [_storable(each) for each in value if not isinstance(each, list)]
    return value if isinstance(value, int) else None


def _parsed(text: Any) -> Node:
    try:
        value = json.loads(text, parse_constant=lambda _: None) if isinstance(text, str) else None
        written = json.dumps(value, ensure_ascii=False, allow_nan=False)
    except (ValueError, RecursionError):
        return {}
    is_storable = not _UNSTORABLE.search(written) and "\\u0000" not in written.replace("\\\\", "")
    return value if isinstance(value, dict) and is_storable else {}


def _shell(name: str, defaults: dict[str, Any], given: dict[str, Any]) -> Node:
    """A node or a mark, without its content."""
    if name.startswith("unknown") and "stored" in defaults:
        return _checked(_parsed(given.get("stored")), name)
    extra = _parsed(given.get("extra"))
    own = {key: value for key in defaults if (value := _storable(given.get(key, defaults[key]))) is not None}
    foreign = extra.pop("attrs", None)
    changed = {key: value for key, value in own.items() if value != defaults[key]}
    all_attrs = own | (foreign if isinstance(foreign, dict) else {}) | changed
    shell = {"type": "image" if name == "inlineImage" else name}
    return _checked({**shell, **extra, **shell}, name) | ({"attrs": all_attrs} if all_attrs else {})


def _checked(node: Node, name: str) -> Node:
    try:
        if (
            len(node) != 1
            or "type" not in node
            or not isinstance(node["type"], str)
            or node["type"] == "text"
        ):
            validate({"type": "doc", "content": [node]})
    except InvalidDocument:
        return {"type": name}
    return node


def stored_marks(formats: Formats) -> list[Node]:
    named = sorted(
        ((key.partition("--")[0], key) for key in formats), key=lambda p: (_MARK_ORDER.get(p[0], 99), p)
    )
    return [
        _shell(_storable(name), MARKS.get(name, {}), formats[key] if isinstance(formats[key], dict) else {})
        for name, key in named
    ]


def stored_form(inside: list[Element | Words]) -> list[Node]:
    nodes: list[Node] = []
    for child in inside:
        if isinstance(child, Element):
            known = NODES.get(child.name)
            name = "unknown" if child.name == "text" else _storable(child.name)
            node = _shell(name, known.defaults if known else {}, child.attrs)
            nodes.append(node | {"content": content} if (content := stored_form(child.children)) else node)
            continue
        for text, formats in child.runs:
            node = {
                "type": "text",
                "text": _storable(text),
                **({"marks": stored_marks(formats)} if formats else {}),
            }
            if nodes and nodes[-1]["type"] == "text" and nodes[-1].get("marks") == node.get("marks"):
                nodes[-1]["text"] += node["text"]
            else:
                nodes.append(node)
    return nodes

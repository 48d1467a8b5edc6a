"""Reads and writes the Yjs document. A write changes as little as it can, so that it merges with typing."""

import json
import re
from itertools import accumulate, groupby
from typing import Any, cast

from pycrdt import Doc, Text, XmlElement, XmlFragment, XmlText, get_state

from apps.richtext.align import hunks
from apps.richtext.document import Node
from apps.richtext.matching import fingerprint, origins
from apps.richtext.shared.form import Element, Formats, Words, editor_form, stored_form, stored_marks

#: Each level is two of JSON, whose nesting is limited.
DEEPEST = 100
_PIECE = re.compile(r"[^\W\u2e80-\u9fff]+|.", re.DOTALL)


class Malformed(ValueError):
    pass


def _guarded(work: Any, *arguments: Any) -> Any:
    try:
        return work(*arguments)
    except BaseException as error:  # A panic in pycrdt's Rust is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise Malformed("That is not valid Yjs data") from error


def check_update(update: bytes) -> None:
    _guarded(get_state, update)


class SharedDocument:
    def __init__(self) -> None:
        self.doc: Doc = Doc(allow_multithreading=True)
        self.body, self.heading = self.doc.get("content", type=XmlFragment), self.doc.get("title", type=Text)

    def apply(self, update: bytes) -> None:
        _guarded(self.doc.apply_update, update)

    def update_since(self, state_vector: bytes | None = None) -> bytes:
        return _guarded(self.doc.get_update, state_vector)

    def title(self) -> str:
        return str(self.heading).replace("\0", "\ufffd")

    def blocks(self) -> list[Node]:
        with self.doc.transaction():
            return stored_form(_read(self.body, 0))

    def write(self, title: str, document: Node) -> bytes | None:
        """Returns the update, if anything changed."""
        updates: list[bytes] = []
        subscription = self.doc.observe(lambda event: updates.append(event.update))
        with self.doc.transaction():
            _patch_text(self.heading, [(str(self.heading), {})], [(title, {})])
            _patch(self.body, _read(self.body, 0), editor_form(document))
        self.doc.unobserve(subscription)
        return updates[0] if updates else None


def _read(parent: XmlFragment | XmlElement, depth: int) -> list[Element | Words]:
    inside: list[Element | Words] = []
    for child in parent.children:
        if isinstance(child, XmlText):
            runs = [(text, formats or {}) for text, formats in child.diff() if isinstance(text, str) and text]
            inside.append(Words(runs, child))
        elif isinstance(child, XmlElement) and depth < DEEPEST:
            inside.append(
                Element(child.tag or "", dict(cast(Any, child.attributes)), _read(child, depth + 1), child)
            )
        else:
            inside.append(Words([]))
    return inside


def _as_node(child: Element | Words) -> Node:
    return (
        stored_form([child])[0]
        if isinstance(child, Element)
        else {"type": "", "content": stored_form([child])}
    )


def _patch(parent: XmlFragment | XmlElement, old: list[Element | Words], new: list[Element | Words]) -> None:
    if not old:
        for index, child in enumerate(new):
            _insert(parent, index, child)
        return
    before, after = [*map(_as_node, old)], [*map(_as_node, new)]
    for hunk in reversed(hunks([*map(fingerprint, before)], [*map(fingerprint, after)])):
        kept = {
            index: origin for index, origin in origins(before, after, hunk) if _alike(old[origin], new[index])
        }
        if not kept:  # Rewritten whole, it still holds whatever is being typed in it.
            pairs = zip(range(hunk.new_start, hunk.new_end), range(hunk.start, hunk.end), strict=False)
            kept = {index: origin for index, origin in pairs if _alike(old[origin], new[index])}
        for origin in sorted(set(range(hunk.start, hunk.end)) - set(kept.values()), reverse=True):
            del parent.children[origin]
        for offset, index in enumerate(range(hunk.new_start, hunk.new_end)):
            if index in kept:
                _patch_child(old[kept[index]], new[index])
            else:
                _insert(parent, hunk.start + offset, new[index])


def _alike(old: Element | Words, new: Element | Words) -> bool:
    return old.shared is not None and getattr(old, "name", None) == getattr(new, "name", None)


def _patch_child(old: Any, new: Any) -> None:
    if isinstance(old, Words):
        _patch_text(old.shared, old.runs, new.runs)
        return
    for name in old.attrs.keys() - new.attrs.keys():
        del old.shared.attributes[name]
    for name, value in new.attrs.items():
        if (old.attrs.get(name), isinstance(old.attrs.get(name), bool)) != (value, isinstance(value, bool)):
            old.shared.attributes[name] = _for_yjs(value)
    _patch(old.shared, old.children, new.children)


def _for_yjs(value: Any) -> Any:
    """A large integer would reach JavaScript as a BigInt."""
    if isinstance(value, dict):
        return {name: _for_yjs(each) for name, each in value.items()}
    return (
        [*map(_for_yjs, value)] if isinstance(value, list) else float(value) if type(value) is int else value
    )


def _insert(parent: XmlFragment | XmlElement, index: int, child: Element | Words) -> None:
    if isinstance(child, Words):
        _write_runs(parent.children.insert(index, XmlText()), 0, child.runs)
        return
    element = parent.children.insert(index, XmlElement(child.name))
    for name, value in child.attrs.items():
        element.attributes[name] = _for_yjs(value)
    _patch(element, [], child.children)


def _write_runs(text: XmlText | Text, at: int, runs: list[tuple[str, Formats]]) -> None:
    for words, formats in runs:
        text.insert(at, words, _for_yjs(formats))
        at += len(words.encode())


def _patch_text(text: XmlText | Text, old: list[tuple[str, Formats]], new: list[tuple[str, Formats]]) -> None:
    """Word by word. pycrdt counts its offsets in UTF-8 bytes."""
    before, after = (
        [(p, formats) for words, formats in runs for p in _PIECE.findall(words)] for runs in (old, new)
    )
    offsets = [0, *accumulate(len(piece.encode()) for piece, _ in before)]
    for hunk in reversed(hunks(_keys(before), _keys(after))):
        del text[offsets[hunk.start] : offsets[hunk.end]]
        added = groupby(after[hunk.new_start : hunk.new_end], lambda piece: piece[1])
        _write_runs(
            text, offsets[hunk.start], [("".join(p for p, _ in run), formats) for formats, run in added]
        )


def _keys(pieces: list[tuple[str, Formats]]) -> list[tuple[str, str]]:
    return [(piece, json.dumps(stored_marks(formats)) if formats else "") for piece, formats in pieces]

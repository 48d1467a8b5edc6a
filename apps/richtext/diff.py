"""Shows how one document became another, as a document whose changes are marked."""

from itertools import groupby

from apps.richtext.align import hunks
from apps.richtext.document import Node, children, marks
from apps.richtext.matching import fingerprint, joined, origins, tokens

INSERTED = {"type": "inserted"}
DELETED = {"type": "deleted"}


def marked_changes(old: Node, new: Node) -> Node:
    """Changed words, and blocks that came or went whole, carry the mark `inserted` or `deleted`."""
    return {"type": "doc", "content": _blocks(children(old), children(new))}


def marked_line_changes(old: str, new: str, context: int = 3) -> Node:
    """The same for plain text, with a paragraph for each line. Long unchanged stretches are left out."""
    before, after = (
        [
            {"type": "paragraph", "content": [{"type": "text", "text": line}] if line else []}
            for line in text.splitlines()
        ]
        for text in (old, new)
    )
    lines = _blocks(before, after)
    changed = [index for index, line in enumerate(lines) if marks(line) or any(map(marks, children(line)))]
    near = {index + step for index in changed for step in range(-context, context + 1)}
    shown: list[Node] = []
    for is_near, run in groupby(enumerate(lines), lambda pair: pair[0] in near or not changed):
        stretch = [line for _, line in run]
        shown += stretch if is_near or len(stretch) <= 2 * context else [{"type": "divider"}]
    return {"type": "doc", "content": shown}


def _blocks(old: list[Node], new: list[Node]) -> list[Node]:
    result, done = [], 0
    for hunk in hunks([*map(fingerprint, old)], [*map(fingerprint, new)]):
        result += old[done : hunk.start]
        done, shown = hunk.start, hunk.new_start
        for index, origin in [*origins(old, new, hunk), (hunk.new_end, hunk.end)]:
            result += _whole(old[done:origin], DELETED) + _whole(new[shown:index], INSERTED)
            if index < hunk.new_end:
                result += _edited(old[origin], new[index])
            done, shown = origin + 1, index + 1
        done = hunk.end
    return result + old[done:]


def _edited(old: Node, new: Node) -> list[Node]:
    if fingerprint({**old, "content": None}) != fingerprint({**new, "content": None}):
        return _whole([old], DELETED) + _whole([new], INSERTED)
    inline = any(child["type"] == "text" for child in children(old) + children(new))
    return [{**new, "content": (_words if inline else _blocks)(children(old), children(new))}]


def _words(old_nodes: list[Node], new_nodes: list[Node]) -> list[Node]:
    old, new = ([token for node in nodes for token in tokens(node)] for nodes in (old_nodes, new_nodes))
    changes: list[list[int]] = []
    for hunk in hunks([*map(fingerprint, old)], [*map(fingerprint, new)]):
        # Changes with only a space between them read better as one.
        if changes and all(token.get("text", "x").isspace() for token in old[changes[-1][1] : hunk.start]):
            changes[-1][1::2] = hunk.end, hunk.new_end
        else:
            changes.append(list(hunk))
    result, done = [], 0
    for start, end, new_start, new_end in changes:
        result += old[done:start] + _whole(old[start:end], DELETED) + _whole(new[new_start:new_end], INSERTED)
        done = end
    return joined(result + old[done:])


def _whole(nodes: list[Node], mark: Node) -> list[Node]:
    """The mark goes on the leaves, so that lists and tables keep their shape."""
    return [
        {**node, "content": _whole(children(node), mark)}
        if children(node)
        else {**node, "marks": [mark, *marks(node)]}
        for node in nodes
    ]

"""Corrects where the parser sees maths.

It pairs any two dollar signs that have no space on their inner sides, as in `$5-$10`, and lets a line such
as `+ b` end a formula between `$$`. Both are hidden from it behind bytes that keep every offset.
"""

import re
from collections.abc import Callable, Iterator
from typing import Any

from apps.richtext.markdown.tokens import BREAKS, Token

#: Hiding one sign may pair others. What is still mistaken after so many rounds is read as plain text.
ROUNDS = 3

_BLOCK = re.compile(rb"\$\$((?:(?!\$\$|\n[ \t>]*\n).)*+)\$\$[ \t]*(?=\n|\Z)", re.DOTALL)
_BEFORE_LINE = ("Paragraph", "Item", "Heading", *BREAKS, "End", "Rule")
_STAND_INS = bytes([*range(1, 9), *range(14, 28)])


class Formulas:
    def __init__(self, source: bytes, parse: Callable[[str], Iterator[Token]]) -> None:
        self.source, self.parse = source, parse
        self.masked = bytearray(source)
        self.stand_in = next((byte for byte in _STAND_INS if byte not in source), 0)
        self.hides_signs = False
        #: The formulas that have their lines to themselves, by where they start.
        self.blocks: dict[int, str] = {}
        for _ in range(ROUNDS):
            if not self._mask():
                break

    def tokens(self) -> Iterator[Token]:
        for kind, value, start, end in self.parse(self.masked.decode()):
            value = self._restored(value) if self.hides_signs else value
            if kind == "DisplayMath" and start in self.blocks:
                yield "MathBlock", self.blocks[start], start, end
            elif kind == "InlineMath" and self._is_mistaken(start, end):
                yield "Text", f"${value}$", start, end
            else:
                yield "InlineMath" if kind == "DisplayMath" else kind, value, start, end

    def _mask(self) -> bool:
        changed, before, done = False, "", 0
        for kind, _, start, end in self.parse(self.masked.decode()):
            is_new = start >= done and start not in self.blocks
            if is_new and kind in ("Text", "InlineMath", "DisplayMath"):
                if before in _BEFORE_LINE and (block := self._block_at(start)):
                    self.blocks[start], done = self._expression(block), block.end()
                    self.masked[block.start(1) : block.end(1)] = b"x" * len(block[1])
                    changed |= kind != "DisplayMath" or end != block.end(1) + 2
                elif kind == "InlineMath" and self.stand_in and self._is_mistaken(start, end):
                    self.masked[start] = self.stand_in
                    changed = self.hides_signs = True
            before = kind
        return changed

    def _block_at(self, start: int) -> re.Match[bytes] | None:
        if not (block := _BLOCK.match(self.source, start)):
            return None
        lead = self.source[self.source.rfind(b"\n", 0, start) + 1 : start]
        return None if re.search(rb"[^ \t>*+.)\d-]", re.sub(rb"\[\^[^\]]+\]:", b"", lead)) else block

    def _expression(self, block: re.Match[bytes]) -> str:
        """Without the signs and the indentation of the quotes and lists that it is in."""
        indent = block.start() - self.source.rfind(b"\n", 0, block.start()) - 1
        return re.sub(rb"\n[ \t>]{0,%d}" % indent, b"\n", block[1]).decode().strip()

    def _is_mistaken(self, start: int, end: int) -> bool:
        """Prices, `$HOME/$USER`, and a pair that takes in the edge of some code or of a private note."""
        before, after = self.source[max(start - 1, 0) : start], self.source[end : end + 1]
        inside = self.source[start + 1 : end - 1]
        if before.isdigit() or after.isdigit() or (after.isalpha() and inside[-1:] in b"/:,;(=-_\"'"):
            return True
        return inside.count(b"`") % 2 == 1 or b"%%" in inside

    def _restored(self, value: Any) -> Any:
        if isinstance(value, dict):
            return {name: self._restored(each) for name, each in value.items()}
        return value.replace(chr(self.stand_in), "$") if isinstance(value, str) else value

"""Feeds the blocks of a Markdown text to the builder."""

import re
from collections.abc import Iterator
from itertools import takewhile

from apps.richtext.document import Node, children
from apps.richtext.markdown import conventions
from apps.richtext.markdown.builder import Builder
from apps.richtext.markdown.parser import Source
from apps.richtext.markdown.read_html import read_html_block
from apps.richtext.markdown.read_inline import InlineReader, attachment
from apps.richtext.markdown.tidy_inline import make
from apps.richtext.markdown.tokens import BREAKS, Token

CONTAINERS = frozenset({"BlockQuote", "List", "Item", "FootnoteDefinition"})
BLOCKS = CONTAINERS | {"Paragraph", "Heading", "CodeBlock", "HtmlBlock", "Table", "Rule"}
ALIGNMENTS = {"Left": "left", "Center": "center", "Right": "right"}

_TASK = re.compile(rb"\[([ xX])\](?:[ \t]+|(?=\n)|\Z)")
_ALERT = re.compile(rf"{conventions.ALERT.pattern}(?:[ \t]+|(?=\n)|\Z)".encode())
_ANCHOR = re.compile(rf"(?:^|[ \t]+)\^({conventions.BLOCK_ID.pattern})$")


class BlockReader:
    def __init__(
        self, builder: Builder, source: Source, tokens: Iterator[Token], *, breaks: bool = False
    ) -> None:
        self.builder, self.source, self.tokens = builder, source, tokens
        self.inline = InlineReader(builder, source, breaks=breaks)

    def read(self) -> None:
        text: list[Token] = []
        heading: Node | None = None
        for token in self.tokens:
            kind = token[0]
            # The items of a tight list hold their text without a paragraph.
            if (token[1] if kind == "End" else kind) not in BLOCKS:
                text.append(token)
                continue
            if heading:
                self.builder.start_block(heading)
                self.inline.read(self._without_anchor(text))
            elif text:
                self._read_paragraph(text)
            text, heading = (
                [],
                make("heading", level=int(token[1]["level"][1])) if kind == "Heading" else None,
            )
            if kind == "End":
                if token[1] in CONTAINERS:
                    self.builder.close()
            elif kind in CONTAINERS:
                self.builder.open(_container(token))
            elif kind not in ("Paragraph", "Heading"):
                self._read_leaf(token)
        self.inline.add_inline_footnotes()

    def _inside(self, kind: str) -> Iterator[Token]:
        return takewhile(lambda token: token[0] != "End" or token[1] != kind, self.tokens)

    def _read_leaf(self, token: Token) -> None:
        kind, value = token[:2]
        if kind == "Rule":
            self.builder.add_block(make("horizontalRule"))
        elif kind == "Table":
            self._read_table([ALIGNMENTS.get(each) for each in value])
        elif kind == "HtmlBlock":
            read_html_block(self.builder, "".join([line[1] for line in self._inside(kind)]))
            self.builder.end_text()
        else:
            code = "".join([line[1] for line in self._inside(kind)]).removesuffix("\n")
            language = value["Fenced"] if isinstance(value, dict) else ""
            self.builder.add_block(make("codeBlock", [{"type": "text", "text": code}], language=language))

    def _read_paragraph(self, tokens: list[Token]) -> None:
        builder, frame, start = self.builder, self.builder.frames[-1], tokens[0][2]
        if self.source.bytes[start : start + 1] == b"[" and not self.source.is_escaped(start):
            if self.source.bytes[start : tokens[-1][3]] in conventions.CONTENTS:
                return builder.add_block(make("tableOfContents"))
            if file := attachment(tokens):
                return builder.add_block(file)
            if not frame.tag and not children(frame.node):
                tokens = self._without_lead(frame.node, tokens)
        self.inline.read(self._without_anchor(tokens))

    def _without_lead(self, container: Node, tokens: list[Token]) -> list[Token]:
        """A task and an alert are marked at the start of their first paragraph."""
        text, start = self.source.bytes, tokens[0][2]
        if container["type"] == "listItem" and (task := _TASK.match(text, start)):
            container.update(make("taskItem", checked=task[1] != b" "))
            tokens = self._from(task.end(), tokens)
            if not tokens:
                self.builder.add_block(make("paragraph"))
        elif container["type"] == "blockquote" and (alert := _ALERT.match(text, start)):
            return self._read_title(container, alert, tokens)
        return tokens[1:] if tokens and tokens[0][0] in BREAKS else tokens

    def _read_title(self, callout: Node, alert: re.Match[bytes], tokens: list[Token]) -> list[Token]:
        """Returns the tokens of the lines after the title's."""
        word = re.compile(rb"([^ \n]*) *").match(self.source.bytes, alert.end())
        assert word
        emoji = word[1].decode() if conventions.is_emoji(word[1].decode()) else ""
        tokens = self._from(word.end() if emoji else alert.end(), tokens)
        folded = {b"-": True, b"+": False}.get(alert[2])
        look = make("callout", type=alert[1].decode().lower(), emoji=emoji, folded=folded)
        callout.update(type="callout", attrs=callout.get("attrs", {}) | look["attrs"])
        end = next((at for at, token in enumerate(tokens) if token[0] in BREAKS), len(tokens))
        self.inline.read(self._without_anchor(tokens[:end]), whole=False)
        if folded is not None and not children(callout):
            self.builder.add_block(make("paragraph"))
        return tokens[end + 1 :]

    def _from(self, place: int, tokens: list[Token]) -> list[Token]:
        at = next((at for at, token in enumerate(tokens) if token[3] > place), len(tokens))
        if at < len(tokens) and tokens[at][0] == "Text" and tokens[at][2] < place:
            end = tokens[at][3]
            return [("Text", self.source.bytes[place:end].decode(), place, end), *tokens[at + 1 :]]
        return tokens[at:]

    def _without_anchor(self, tokens: list[Token]) -> list[Token]:
        """`^k7f2a1` names the block that it ends, or, on its own, the block before."""
        if not tokens or tokens[-1][0] != "Text" or "^" not in tokens[-1][1]:
            return tokens
        _, text, start, _ = tokens[-1]
        if not (found := _ANCHOR.search(text, max(text.rindex("^") - 100, 0))):
            return tokens
        rest = text[: found.start()]
        if text[found.start()] == "^":
            if self.source.is_escaped(start) or (len(tokens) > 1 and tokens[-2][0] not in BREAKS):
                return tokens
            if len(tokens) == 1:
                return [] if self._name_last(found[1]) else tokens
            tokens = tokens[:-1]
        self.builder.name(found[1])
        return [*tokens[:-1], ("Text", rest, start, start + len(rest.encode()))] if rest else tokens[:-1]

    def _name_last(self, anchor: str) -> bool:
        before = children(self.builder.frames[-1].node)
        if self.builder.block is not None or not before:
            return False
        before[-1].setdefault("attrs", {})["anchor"] = anchor
        return True

    def _read_table(self, aligns: list[str | None]) -> None:
        self.builder.open(make("table"))
        header: list[list[Token]] | None = None
        for kind, _, start, end in self._inside("Table"):
            cells, last = _cells(self.tokens)
            if start == end:
                break  # The parser gives up on a table of very many missing cells, and reads on as prose.
            if kind == "TableHead" and not any(cells):
                header = cells  # An empty header row is how a table without one is written.
            elif not (len(cells) <= 2 and not any(cells[1:]) and self._names_table(cells[0])):
                header = None
                self._read_row(
                    "tableHeader" if kind == "TableHead" else "tableCell", cells, aligns, last, end
                )
        if header is not None:
            self._read_row("tableHeader", header, aligns, 0, 0)
        self.builder.close()

    def _names_table(self, cell: list[Token]) -> bool:
        """Obsidian writes a table's id straight under it, where the parser takes it for a row."""
        starts_line = len(cell) == 1 and self.source.bytes[cell[0][2] - 1 : cell[0][2] + 1] == b"\n^"
        if found := starts_line and _ANCHOR.fullmatch(cell[0][1]):
            self.builder.frames[-1].node["attrs"] = {"anchor": found[1]}
        return bool(found)

    def _read_row(
        self, kind: str, cells: list[list[Token]], aligns: list[str | None], last: int, end: int
    ) -> None:
        self.builder.open(make("tableRow"))
        for tokens, align in zip(cells, aligns, strict=False):
            self._read_cell(make(kind, align=align), tokens, self.inline)
        if len(cells) == len(aligns) and (more := self.source.cells_between(last, end)):
            reader = InlineReader(self.builder, more)
            for tokens in _cells(more.tokens())[0]:
                self._read_cell(make(kind), tokens, reader)
        self.builder.close()

    def _read_cell(self, cell: Node, tokens: list[Token], reader: InlineReader) -> None:
        self.builder.open(cell)
        if file := attachment(tokens):
            self.builder.add_block(file)
        else:
            reader.read(tokens)
        self.builder.close()


def _container(token: Token) -> Node:
    kind, value = token[:2]
    if kind == "List":
        return make("bulletList") if value is None else make("orderedList", start=value)
    if kind == "FootnoteDefinition":
        return make("footnote", label=value)
    return {"type": "listItem" if kind == "Item" else "blockquote"}


def _cells(tokens: Iterator[Token]) -> tuple[list[list[Token]], int]:
    """Of the next row's cells, less those that the parser adds to a short row; and where the last ends."""
    cells: list[list[Token]] = []
    cell: list[Token] = []
    spans = [(-1, -1)]
    for token in tokens:
        if token[0] == "TableCell":
            cells.append(cell := [])
            spans.append(token[2:])
        elif token[0] != "End" or token[1] not in ("TableCell", "TableRow", "TableHead"):
            cell.append(token)
        elif token[1] != "TableCell":
            break
    while len(cells) > 1 and spans[-1][0] == spans[-1][1] and spans[-1] == spans[-2]:
        del cells[-1], spans[-1]
    return cells, spans[-1][1]

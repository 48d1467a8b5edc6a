"""Writes the tidy content of one text block."""

import re
import string
import unicodedata
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise
from typing import Literal

from apps.richtext.document import Node, attrs, marks, text_attr
from apps.richtext.markdown import conventions
from apps.richtext.markdown.escape import code_span, escape_text, html_text, link_target, open_tag
from apps.richtext.markdown.tidy_inline import MARKS
from apps.richtext.to_text import own_text

Place = Literal["paragraph", "heading", "cell", "html"]

DELIMITERS = {"bold": "**", "italic": "*", "strike": "~~"}
TAGS = {
    "link": "a",
    "privateNote": "span",
    "textColor": "span",
    "bold": "strong",
    "italic": "em",
    "strike": "del",
    "underline": "u",
    "highlight": "mark",
    "subscript": "sub",
    "superscript": "sup",
    "code": "code",
}
_LINE_BREAK = "\\\n"
# A renderer that does not know `$` reads what lies between as Markdown.
_PLAIN_FORMULA = re.compile(
    r"(?!\s)(?:[^$`|\n\r\u2028\u2029\ufeff<\]%\\]|\\[^$`|\n\r<\]]|<(?= )|\\?\](?![(:\[])|%(?!%))+(?<!\s)"
)
_AUTOLINK = re.compile(r"(?:https?|mailto|tel):[^\s\x00-\x1f\x7f<>\\|;`\ufeff]+")


@dataclass(slots=True, eq=False)
class Span:
    """One mark over a stretch of content. `start` and `end` are the places of its two sides in the pieces."""

    mark: Node
    start: int
    end: int = 0


def write_inline(content: list[Node], place: Place) -> str:
    return _Writer(content, place).write()


class _Writer:
    def __init__(self, content: list[Node], place: Place) -> None:
        self.content = content
        self.place = place
        self.pieces: list[str] = []
        self.spans: list[Span] = []
        self.formulas: dict[int, str] = {}
        self.texts: dict[int, tuple[str, bool]] = {}  # By place: the text, and whether a link holds it.

    def write(self) -> str:
        self._lay_out()
        self._escape_texts()
        for span in self.spans:
            if span.mark["type"] == "link" and self.place != "html":
                self._write_link(span)
        self._check_references()
        self._check_formulas()
        emphasis = [span for span in self.spans if self.pieces[span.start] in DELIMITERS.values()]
        # A span that turns to tags changes what its neighbours touch, so they are checked again.
        while len(kept := self._keep_sound(emphasis)) < len(emphasis):
            emphasis = kept
        return "".join(self.pieces)

    def _lay_out(self) -> None:
        applied = [{mark["type"]: mark for mark in marks(node)} for node in self.content]
        reaches = _reaches(applied)
        last_shown = max((n for n, node in enumerate(self.content) if node["type"] != "hardBreak"), default=0)
        stack: list[Span] = []
        for index, node in enumerate(self.content):
            wanted = applied[index]
            is_code = wanted.pop("code", None) is not None
            kept = 0
            while kept < len(stack) and wanted.get(stack[kept].mark["type"]) == stack[kept].mark:
                kept += 1
            while len(stack) > kept:
                self._close(stack.pop())
            fresh = wanted.keys() - {span.mark["type"] for span in stack}
            for _, _, kind in sorted((-reaches[index][kind], MARKS.index(kind), kind) for kind in fresh):
                stack.append(self._open(wanted[kind]))
            if node["type"] == "hardBreak":
                # A backslash is only a break between two lines of a paragraph.
                in_middle = self.place == "paragraph" and 0 < index < last_shown
                self.pieces.append(_LINE_BREAK if in_middle else "<br>")
            else:
                self._add(node, is_code=is_code, in_link="link" in wanted)
        while stack:
            self._close(stack.pop())

    def _open(self, mark: Node) -> Span:
        span = Span(mark, len(self.pieces))
        self.spans.append(span)
        self.pieces.append(self._delimiter(span) or open_tag(TAGS[mark["type"]], _tag_attributes(mark)))
        return span

    def _close(self, span: Span) -> None:
        span.end = len(self.pieces)
        self.pieces.append(self._delimiter(span) or f"</{TAGS[span.mark['type']]}>")

    def _delimiter(self, span: Span) -> str | None:
        kind = span.mark["type"]
        return None if self.place == "html" else "%%" if kind == "privateNote" else DELIMITERS.get(kind)

    def _add(self, node: Node, *, is_code: bool, in_link: bool) -> None:
        if node["type"] == "image":
            self.pieces.append(self._image(node))
        elif node["type"] == "pageMention":
            self.pieces.append(self._mention(node))
        elif node["type"] != "text":
            self.pieces.append(self._atom(node))
        elif is_code:
            self.pieces.append(self._code(node["text"], in_link))
        else:
            self.texts[len(self.pieces)] = node["text"], in_link
            self.pieces.append(node["text"])

    def _label(self, text: str) -> str:
        return html_text(text) if self.place == "html" else escape_text(text, in_link=True)

    def _image(self, node: Node) -> str:
        if self.place == "html" or needs_img_tag(node):
            return open_tag("img", attrs(node))
        target = link_target(text_attr(node, "src"), text_attr(node, "title"))
        return f"![{self._label(text_attr(node, 'alt'))}]{target}"

    def _mention(self, node: Node) -> str:
        icon, title = text_attr(node, "pageIcon"), text_attr(node, "pageTitle")
        label, href = f"{icon} {title}" if icon else title, conventions.page_address(node)
        if self.place != "html" and conventions.split_icon(label) == (icon, title):
            return f"[{self._label(label)}]({href})"
        tag = open_tag("a", {"href": href, "data-type": "pageMention", "data-icon": icon})
        return f"{tag}{self._label(title)}</a>"

    def _atom(self, node: Node) -> str:
        kind = node["type"]
        if kind == "personMention":
            tag = open_tag("span", {"data-type": kind, "data-id": text_attr(node, "userId")})
            return f"{tag}{self._label(own_text(node))}</span>"
        if kind == "dateMention":
            return f'<time datetime="{own_text(node)}">{own_text(node)}</time>'
        if kind == "footnoteRef":
            label = text_attr(node, "label")
            return _reference_in_tags(label) if self.place == "html" else f"[^{label}]"
        expression = own_text(node)
        if self.place == "html" or not _PLAIN_FORMULA.fullmatch(expression) or not _is_balanced(expression):
            return self._formula_in_tags(expression)
        self.formulas[len(self.pieces)] = expression
        return f"${expression}$"

    def _formula_in_tags(self, expression: str) -> str:
        return f'<code data-type="mathInline">{self._label(expression)}</code>'

    def _check_references(self) -> None:
        """Before another bracket, the parser takes one for the text of a link."""
        for index, (piece, following) in enumerate(pairwise(self.pieces)):
            if piece.startswith("[^") and following.startswith("[") and not following.startswith("[^"):
                self.pieces[index] = _reference_in_tags(piece[2:-1])

    def _check_formulas(self) -> None:
        for index, expression in self.formulas.items():
            before, after = self._beside(index, -1), self._beside(index, 1)
            if before.isdigit() or before == "$" or after == "$" or (after.isascii() and after.isalnum()):
                self.pieces[index] = self._formula_in_tags(expression)

    def _code(self, code: str, in_link: bool) -> str:
        needs_tags = (
            self.place == "html"
            or re.search("[\n\r\u2028\u2029]", code)
            or (in_link and "]" in code)  # At the start of a paragraph, `]:` would make it a link definition.
            or (self.place == "cell" and "\\|" in code)  # Parsers disagree on whether that ends the cell.
        )
        return f"<code>{self._label(code)}</code>" if needs_tags else code_span(code)

    def _escape_texts(self) -> None:
        pieces = self.pieces
        whole = "".join(pieces)
        markup = "".join(piece for index, piece in enumerate(pieces) if index not in self.texts)
        paired = [sign for sign in ("~", "$", "==", "%%") if whole.count(sign) > 1]
        escape = partial(
            escape_text,
            idle="".join(sign[0] for sign in ("~", "$", "==") if sign not in paired),
            live="".join(sign[0] for sign in paired if sign != "~" and sign in markup),
        )
        for index, (text, in_link) in self.texts.items():
            is_last = index == len(pieces) - 1
            if self.place == "html":
                pieces[index] = html_text(
                    text, starts_line=not self._is_word(index, -1), ends_line=not self._is_word(index, 1)
                )
            elif index == 0 and self.place != "paragraph" and not text[0].isspace():
                pieces[index] = escape(text, ends_line=is_last)
            else:
                starts_line = index == 0 or pieces[index - 1] == _LINE_BREAK
                pieces[index] = escape(text, starts_line=starts_line, ends_line=is_last, in_link=in_link)
            if index and pieces[index - 1].startswith("[^") and pieces[index][0] in ":(":
                pieces[index] = "\\" + pieces[index]  # Or the reference would be a definition, or a link.
            if not is_last and index + 1 not in self.texts and pieces[index + 1][0] == "[":
                self._keep_from_image(index)

    def _is_word(self, index: int, step: int) -> bool:
        """Whether a word lies next to this text, past one tag at most, so that HTML keeps a space between."""
        other = self.texts.get(index + 2 * step)
        if other is None or self.pieces[index + step] == "<br>":
            return False
        return other[0][0 if step > 0 else -1] != " "

    def _keep_from_image(self, index: int) -> None:
        """`!` before a link would turn it into an image."""
        if index in self.texts and self.pieces[index].endswith("!"):
            self.pieces[index] = self.pieces[index][:-1] + "\\!"

    def _write_link(self, span: Span) -> None:
        href, title = text_attr(span.mark, "href"), text_attr(span.mark, "title")
        only_text = self.texts.get(span.start + 1, ("",))[0] if span.end == span.start + 2 else ""
        if only_text and (conventions.attachment_attrs(title) or (conventions.page_id(href) and not title)):
            return  # In Markdown's syntax it would come back as a file or a mention.
        if only_text == href and not title and _AUTOLINK.fullmatch(href):
            self.pieces[span.start : span.end + 1] = "<", href, ">"
        else:
            self.pieces[span.start], self.pieces[span.end] = "[", "]" + link_target(href, title)
            self._keep_from_image(span.start - 1)

    def _keep_sound(self, emphasis: list[Span]) -> list[Span]:
        """Turns to tags each span whose delimiters a parser might not pair, and returns the rest."""
        kept: list[Span] = []
        closers: set[int] = set()
        shared_until = -1  # The end of the last span that opened in a run of three stars.
        for span in emphasis:
            start, sign = span.start, self.pieces[span.start][0]
            before, first = self._beside(start, -1, sign), self._beside(start, 1, sign)
            last, after = self._beside(span.end, -1, sign), self._beside(span.end, 1, sign)
            joins_run = start > 0 and self._is_delimiter(start - 1, sign)
            could_close = sign == "*" and start < shared_until and not _is_space(before)
            touches_closer = joins_run and start - 1 in closers
            if _flanks(first, before) and _flanks(last, after) and not could_close and not touches_closer:
                if joins_run:
                    shared_until = kept[-1].end
                kept.append(span)
                closers.add(span.end)
            else:
                tag = TAGS[span.mark["type"]]
                self.pieces[start], self.pieces[span.end] = f"<{tag}>", f"</{tag}>"
        return kept

    def _is_delimiter(self, index: int, sign: str) -> bool:
        return index not in self.texts and self.pieces[index] in (sign, sign * 2)

    def _beside(self, index: int, step: int, sign: str = "") -> str:
        """The character next to a piece, or to its run of `sign`. The edge of the block counts as a space."""
        index += step
        while 0 <= index < len(self.pieces) and self._is_delimiter(index, sign):
            index += step
        return self.pieces[index][0 if step > 0 else -1] if 0 <= index < len(self.pieces) else " "


def needs_img_tag(image: Node) -> bool:
    alt = text_attr(image, "alt")
    return "width" in attrs(image) or conventions.split_size(alt)[0] != alt


def _reference_in_tags(label: str) -> str:
    return f'<sup data-type="footnoteRef">{label}</sup>'


def _tag_attributes(mark: Node) -> dict[str, object]:
    color = text_attr(mark, "color")
    if mark["type"] == "textColor":
        return {"style": f"color: {color}"}
    if mark["type"] == "privateNote":
        return {"data-type": "privateNote"}
    return {"data-color": color} if color else attrs(mark)


def _is_balanced(expression: str) -> bool:
    """The parser ends a formula only at the depth of braces that it began at."""
    depths = list(accumulate((sign == "{") - (sign == "}") for sign in re.findall(r"\\.|[{}]", expression)))
    return not depths or (min(depths) >= 0 and depths[-1] == 0)


def _reaches(applied: list[dict[str, Node]]) -> list[dict[str, int]]:
    """For each node, over how many nodes each of its marks goes on. The longest is opened first."""
    reaches: list[dict[str, int]] = [{}]
    following: dict[str, Node] = {}
    for current in reversed(applied):
        reaches.append(
            {
                kind: reaches[-1][kind] + 1 if following.get(kind) == mark else 1
                for kind, mark in current.items()
            }
        )
        following = current
    return reaches[:0:-1]


def _is_space(char: str) -> bool:
    return char in "\t\n" or unicodedata.category(char) == "Zs"


def _flanks(inner: str, outer: str) -> bool:
    """Symbols count as punctuation only since CommonMark 0.31, so this holds under both readings."""
    if inner.isspace():
        return False
    if unicodedata.category(inner)[0] not in "PS" and unicodedata.category(inner) != "Cn":
        return True
    return _is_space(outer) or outer in string.punctuation or unicodedata.category(outer)[0] == "P"

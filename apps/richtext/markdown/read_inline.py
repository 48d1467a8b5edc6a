"""Feeds the inline tokens of one text block to the builder."""

import re
from collections import Counter

from apps.richtext.document import Node
from apps.richtext.links import safe_image, safe_link
from apps.richtext.markdown import conventions, signs
from apps.richtext.markdown.builder import Builder
from apps.richtext.markdown.parser import Source
from apps.richtext.markdown.read_html import KNOWN, SIBLINGS, TAG, VOID, read_tag
from apps.richtext.markdown.read_plain import plain_content
from apps.richtext.markdown.tidy_inline import make
from apps.richtext.markdown.tokens import BREAKS, Token
from apps.richtext.markdown.wikilinks import WIKILINK

MARKS = {
    **{"Strong": "bold", "Emphasis": "italic", "Strikethrough": "strike", "Link": "link"},
    **{"Highlight": "highlight", "PrivateNote": "privateNote"},
}

_UNSEEN = re.compile(r"<(script|style)[\s>]")
_CODE = {"type": "code"}


class InlineReader:
    def __init__(self, builder: Builder, source: Source, *, breaks: bool = False) -> None:
        self.builder, self.source, self.breaks = builder, source, breaks
        self.private_notes = signs.PrivateNotes(source)
        self.has_signs = bool(signs.ANY_SIGN.search(source.bytes))
        self.is_ascii = source.text.isascii()
        self.footnotes: list[tuple[str, list[Token]]] = []
        self.started: Counter[str] = Counter()
        self.ends: Counter[str] | None = None

    def read(self, tokens: list[Token], *, whole: bool = True) -> None:
        """Unless `whole`, more of the same paragraph follows, so its marks stay open."""
        if (
            self.has_signs
            and tokens
            and signs.ANY_SIGN.search(self.source.bytes, tokens[0][2], tokens[-1][3])
        ):
            tokens = self._with_signs(tokens)
        elif whole and not self.builder.marks and (plain := plain_content(tokens, breaks=self.breaks)):
            return self.builder.add_whole_text(*plain)
        self._add(tokens if self.is_ascii else signs.pair_bold(self.source, tokens))
        if whole:
            self.builder.end_text()
        else:
            self.builder.end_block()

    def add_inline_footnotes(self) -> None:
        self.builder.set_private(False)
        for label, tokens in self.footnotes:
            self.builder.open(make("footnote", label=label))
            self._add(tokens)
            self.builder.end_text()
            self.builder.close()

    def _with_signs(self, tokens: list[Token]) -> list[Token]:
        tokens = signs.split_signs(self.source, tokens)
        self.private_notes.pair(tokens)
        signs.pair_highlights(self.source, tokens)
        rest, done = [], 0
        for first, last in signs.inline_footnotes(self.source, tokens):
            inside = tokens[first + 2 : last]
            if all("PrivateBlock" not in token[:2] for token in inside):
                self.footnotes.append((label := f"inline-{len(self.footnotes) + 1}", inside))
                rest += [*tokens[done:first], ("FootnoteReference", label, tokens[first][2], tokens[last][3])]
                done = last + 1
        return rest + tokens[done:]

    def _add(self, tokens: list[Token]) -> None:
        builder, self.ends, at, count = self.builder, None, 0, len(tokens)
        while at < count:
            kind, value, _, _ = token = tokens[at]
            if kind == "Text" or kind == "Sign":
                builder.add_inline({"type": "text", "text": value})
            elif kind == "Link" or kind == "Image":
                at = self._add_link(tokens, at)
            elif (name := value if kind == "End" else kind) in MARKS:
                self._mark(name, token)
            elif kind == "Code":
                builder.open_mark(_CODE)
                builder.add_text(value)
                builder.close_mark("code")
            elif kind in BREAKS:
                self._add_break(tokens, at)
            elif kind == "InlineHtml":
                at = self._add_tag(tokens, at)
            else:
                self._add_other(token)
            at += 1

    def _mark(self, name: str, token: Token) -> None:
        if name == "Strikethrough" and self.source.bytes[token[2] + 1] != ord("~"):
            self.builder.add_text("~")  # A single one is far more often "about".
        elif token[0] == "End":
            self.builder.close_mark(MARKS[name])
        else:
            self.builder.open_mark({"type": MARKS[name]})

    def _add_break(self, tokens: list[Token], at: int) -> None:
        if tokens[at][0] == "SoftBreak" and not self.breaks:
            self.builder.add_space()
        elif self.builder.block is not None or at == 0:
            following = tokens[at + 1] if at + 1 < len(tokens) else ("", "")
            if following[0] != "MathBlock" and "PrivateBlock" not in following[:2]:
                self.builder.add_break()

    def _add_other(self, token: Token) -> None:
        kind, value = token[:2]
        if kind == "InlineMath":
            is_githubs = len(value) > 2 and value[0] == value[-1] == "`"
            self.builder.add_inline(make("mathInline", expression=value[1:-1] if is_githubs else value))
        elif kind == "MathBlock":
            self.builder.add_block(make("mathBlock", expression=value))
        elif kind == "FootnoteReference":
            self.builder.add_inline(make("footnoteRef", label=value))
        elif "PrivateBlock" in (kind, value):
            self.builder.set_private(kind != "End")

    def _add_link(self, tokens: list[Token], start: int) -> int:
        """Adds a picture, or opens a link. Returns the place of the last token that it has used."""
        kind, given = tokens[start][:2]
        form, href, title = given["link_type"], given["dest_url"], given["title"]
        if isinstance(form, dict):
            end = _end_of(tokens, start)
            self._add_wikilink(tokens, start, end)
        elif href and ":" in href and not (safe_link(href) or safe_image(href)):
            end = _end_of(tokens, start)
            self.builder.add_text(self.source.written(tokens[start]).replace("\n", " "))
        elif kind == "Image":
            end = _end_of(tokens, start)
            alt, width = conventions.split_size(_alt(tokens[start + 1 : end]))
            self.builder.add_inline(make("image", src=href, alt=alt, title=title, width=width))
        elif form in ("Autolink", "Email"):
            end = _end_of(tokens, start)
            self.builder.open_mark(make("link", href=f"mailto:{href}" if form == "Email" else href))
            self.builder.add_text(href)
            self.builder.close_mark("link")
        elif not title and (page := conventions.page_id(href)) and (label := _plain_label(tokens, start)):
            end = _end_of(tokens, start)
            icon, name = conventions.split_icon(label)
            self.builder.add_inline(make("pageMention", pageId=page, pageTitle=name, pageIcon=icon))
        else:
            end = start
            self.builder.open_mark(make("link", href=href, title=title))
        return end

    def _add_wikilink(self, tokens: list[Token], start: int, end: int) -> None:
        """Becomes an image whose address is the wikilink as written, which no text beside it can merge with.

        Foam writes a link definition for each wikilink. Its address goes in the title.
        """
        builder, written = self.builder, self.source.written(tokens[start])
        if not (found := WIKILINK.fullmatch(written)):
            return builder.add_text(written.replace("\n", " "))
        neighbours = tokens[max(start - 1, 0) : start] + tokens[end + 1 : end + 2]
        is_block = found[1] and not builder.marks and all(token[0] in BREAKS for token in neighbours)
        if is_block and builder.block and builder.block["type"] == "paragraph":
            if [node["type"] for node in builder.block["content"][-1:]] == ["hardBreak"]:
                builder.block["content"].pop()
            builder.end_block()
        builder.add_inline(make("image", src=written, title=self.source.definition(found[2])))
        if is_block and builder.block and builder.block["type"] == "paragraph":
            builder.end_block()

    def _add_tag(self, tokens: list[Token], start: int) -> int:
        """Returns the place of the last token that it has used."""
        written = tokens[start][1]
        if not self.builder.keeps_unknown_tags and (unseen := _UNSEEN.match(written)):
            closer = ("InlineHtml", f"</{unseen[1]}>")
            return next((at for at in range(start, len(tokens)) if tokens[at][:2] == closer), len(tokens))
        self._add_html(written, tokens)
        return start

    def _add_html(self, written: str, tokens: list[Token]) -> None:
        """In prose, a tag without its partner is far more often a word, as in `List<b>`, than markup."""
        if written.startswith("<!--"):
            return
        if self.ends is None:
            closers = (token[1] for token in tokens if token[0] == "InlineHtml" and token[1].startswith("</"))
            self.ends, self.started = Counter(tag[2:-1].strip().lower() for tag in closers), Counter()
        builder, started, ends, tag = self.builder, self.started, self.ends, TAG.fullmatch(written)
        name = tag["name"].lower() if tag else ""
        if tag is None or name not in KNOWN:
            is_markup = bool(tag) and not builder.keeps_unknown_tags
        elif tag["closing"]:
            ends[name] -= 1
            is_markup = (started[name] > 0 or any(frame.tag == name for frame in builder.frames)) and (
                read_tag(builder, tag) or started[name] > 0
            )
            started[name] = max(started[name] - 1, 0)
        else:
            is_item = name in SIBLINGS and bool(builder.frames[-1].tag)
            is_markup = (name in VOID or is_item or ends[name] > started[name]) and read_tag(builder, tag)
            started[name] += is_markup
        if not is_markup:
            builder.add_text(written.replace("\n", " "))


def _end_of(tokens: list[Token], start: int) -> int:
    """The place of the token that ends a link or a picture, or the last if a title's line ends before it."""
    kind, depth = tokens[start][0], 0
    for at in range(start, len(tokens)):
        depth += (tokens[at][0] == kind) - (tokens[at][:2] == ("End", kind))
        if not depth:
            return at
    return len(tokens) - 1


def _alt(tokens: list[Token]) -> str:
    shown = ("Text", "Sign", "Code", "InlineHtml", "InlineMath")
    return "".join(" " if kind in BREAKS else value if kind in shown else "" for kind, value, _, _ in tokens)


def _plain_label(tokens: list[Token], start: int) -> str:
    """The text of the link that opens at `start`, or "" unless it is all plain."""
    inside = tokens[start + 1 : _end_of(tokens, start)]
    return _alt(inside) if all(token[0] in ("Text", "Sign") for token in inside) else ""


def attachment(tokens: list[Token]) -> Node | None:
    """The file, if the tokens are one link with the title that marks a file."""
    if (
        not tokens
        or tokens[0][0] != "Link"
        or not (details := conventions.attachment_attrs(tokens[0][1]["title"]))
    ):
        return None
    name, url = _plain_label(tokens, 0), tokens[0][1]["dest_url"]
    if not name or _end_of(tokens, 0) != len(tokens) - 1:
        return None
    return make("fileBlock", url=url, filename=name, **details)

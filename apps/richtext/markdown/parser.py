"""markdown-it, set up so that it neither drops text nor runs away on odd input."""

import re

from markdown_it import MarkdownIt
from markdown_it.common.utils import normalizeReference
from markdown_it.rules_block import StateBlock, reference, table
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markdown_it.utils import EnvType

from apps.richtext.document import InvalidDocument
from apps.richtext.links import safe_image, safe_link
from apps.richtext.markdown.tidy import MAX_LEVELS

WIKILINK = re.compile(r"(!?)\[\[([^\[\]\n]{1,1000})\]\]")

_CELL_BORDER = re.compile(r"(?<!\\)\|")


class TooDeep(Exception):
    pass


class _Parser(MarkdownIt):
    """Addresses are kept as written, and a link to an unsafe one stays text."""

    def normalizeLink(self, url: str) -> str:
        return url

    def normalizeLinkText(self, link: str) -> str:
        return link

    def validateLink(self, url: str) -> bool:
        return not url or bool(safe_link(url) or safe_image(url))


def parse_blocks(text: str, max_levels: int) -> tuple[list[Token], EnvType]:
    """The block tokens, their inline content unparsed, and the link definitions to parse it with."""
    env: EnvType = {"max_levels": max_levels, "looks_left": 100_000 + len(text)}
    return _BLOCKS.parse(text, env), env


def parse_inline(text: str, env: EnvType) -> list[Token]:
    return _INLINE.inline.parse(text, _INLINE, env, [])


def _guard(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Past its own nesting limit, markdown-it skips the rest of the block without a word.

    It also looks ahead over all unbroken lines after each quote, which alternating lines make quadratic.
    """
    if state.level > state.env["max_levels"]:
        raise TooDeep
    if silent:
        state.env["looks_left"] -= 1
        if state.env["looks_left"] < 0:
            raise InvalidDocument(
                "Too many quotes run into the text around them. Put blank lines between them."
            )
    return False


def _line(state: StateBlock, number: int) -> str:
    return state.src[state.bMarks[number] + state.tShift[number] : state.eMarks[number]].rstrip(" \t")


def _continues(state: StateBlock, number: int, end: int) -> bool:
    return number < end and not state.isEmpty(number) and state.sCount[number] >= state.blkIndent


def _cells(line: str) -> list[str]:
    cells = _CELL_BORDER.split(line.removeprefix("|"))
    if len(cells) > 1 and not cells[-1]:
        cells.pop()
    return [cell.strip(" \t").replace("\\|", "|") for cell in cells]


def _table(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """The stock rule cuts each row to the width of the header, so it only finds where a table starts."""
    if not table(state, start, end, True):
        return False
    if silent:
        return True
    enders = state.md.block.ruler.getRules("blockquote")
    parent, state.parentType = state.parentType, "table"
    stop = start + 2
    while _continues(state, stop, end) and not state.is_code_block(stop):
        if any(rule(state, stop, end, True) for rule in enders):
            break
        stop += 1
    state.push("table", "", 0).meta["rows"] = [_cells(_line(state, number)) for number in range(start, stop)]
    state.parentType, state.line = parent, stop
    return True


def _math(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """From `$$` to the next `$$`, if that ends a line and no blank line comes first."""
    if not state.src.startswith("$$", state.bMarks[start] + state.tShift[start]) or state.is_code_block(
        start
    ):
        return False
    last, line = start, _line(state, start)[2:]
    while "$$" not in line:
        last += 1
        if not _continues(state, last, end):
            return False
        line = _line(state, last)
    if not line.endswith("$$") or "$$" in line[:-2]:
        return False
    if not silent:
        source = state.getLines(start, last + 1, state.blkIndent, False)
        state.push("math", "", 0).content = source.strip()[2:-2].strip()
        state.line = last + 1
    return True


def _definition(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """A short footnote has the form of a link definition, and would vanish as one."""
    is_footnote = state.src.startswith("[^", state.bMarks[start] + state.tShift[start])
    return not is_footnote and reference(state, start, end, silent)


def _wikilink(state: StateInline, silent: bool) -> bool:
    """Becomes an image whose address is the wikilink as written, which no neighbouring text can merge with.

    Foam writes a link definition for each wikilink. Its address goes in the title.
    """
    if silent or state.linkLevel or not state.env.get("wikilinks"):
        return False
    found = WIKILINK.match(state.src, state.pos, state.posMax)
    if not found or state.src.startswith("(", found.end()):
        return False
    defined = state.env.get("references", {}).get(normalizeReference(found[2]), {})
    state.push("image", "img", 0).attrs = {"src": found[0], "title": defined.get("href", "")}
    state.pos = found.end()
    return True


def _block_parser() -> MarkdownIt:
    parser = _Parser("commonmark", {"maxNesting": 2 * MAX_LEVELS}).disable(["inline", "text_join"])
    rules = parser.block.ruler
    rules.before("code", "guard", _guard, {"alt": ["blockquote"]})
    rules.after("fence", "math", _math, {"alt": ["paragraph", "reference", "blockquote", "list"]})
    rules.before("lheading", "whole_table", _table, {"alt": ["paragraph", "reference"]})
    rules.at("reference", _definition)
    return parser


_BLOCKS = _block_parser()
# A parser of its own keeps the low stock nesting limit, which bounds the work on a run of `[`.
_INLINE = _Parser("commonmark").enable("strikethrough")
_INLINE.inline.ruler.before("link", "wikilink", _wikilink)

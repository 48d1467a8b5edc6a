"""Makes text inert in each place that Markdown can hold it, with as few escapes as is safe."""

import html
import re

from apps.richtext.markdown.tidy_inline import split_edges

_BREAKS = "\n\r\u2028\u2029\ufeff"
_ENTITY_LIKE = r"&(?=#?\w+;)"
_SPECIAL = re.compile(
    rf"[*_~]+|=+|%+|[$`\[\]{_BREAKS}]|\^(?=\[)|\\(?![^\W_])|{_ENTITY_LIKE}"
    # `<3` and `<=` can only begin an e-mail autolink.
    r"|<(?! |[=\d-][^\s<@]* )"
)
# No link definitions are written, so brackets are text unless what follows them makes a link.
_HARMLESS_BRACKETS = re.compile(r"(?:\[\[(?![_^])[^\[\]]*\]\]|\[(?!\^|TOC|toc)[^\[\]]*\])(?![(\[:])")
_ENDS_IN_ID = re.compile(r"(?<![^ \t])\^(?=(?:\\?[\w-]){3,100}$)")
_BLOCK_START = re.compile(r"#{1,6}(?=\s|$)|>|[-+](?=\s|$)|[:| \t]*[-=][-=:| \t]*$|\$\$|\[[ xX]\]|\[!")
_NUMBERED = re.compile(r"[0-9]{1,9}(?=[.)](?:\s|$))")
_IN_LINK_TARGET = re.compile(rf"[\\<>\"\t{_BREAKS}]|{_ENTITY_LIKE}")
_NEEDS_ANGLES = re.compile(r"[\s\x00-\x1f\x7f()]")
_COLLAPSED_IN_HTML = re.compile(rf"(?<= ) |[\t{_BREAKS}]")
_IN_ATTRIBUTE = re.compile(rf"[|\t{_BREAKS}]")
_NAMED = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\xa0": "&nbsp;"}


def escape_text(
    text: str,
    *,
    starts_line: bool = False,
    ends_line: bool = False,
    in_link: bool = False,
    idle: str = "",
    live: str = "",
) -> str:
    """The block has too few of the signs in `idle` to pair them, and uses those in `live` as markup."""
    lead = trail = ""
    if starts_line and text[:1].isspace():
        lead, text = _reference(text[0]), text[1:]
    if ends_line and text[-1:].isspace():
        text, trail = text[:-1], _reference(text[-1])
    harmless = _harmless_brackets(text) if "[" in text and not in_link else set()

    def replace(match: re.Match[str]) -> str:
        found = match[0]
        if found in _NAMED or found in _BREAKS:
            return _reference(found)
        if match.start() in harmless or (
            found[0] not in live and _is_idle(match, idle, starts_line=starts_line)
        ):
            return found
        return "\\" + "\\".join(found)

    escaped = _SPECIAL.sub(replace, text)
    if ends_line and "^" in escaped:
        escaped = _ENDS_IN_ID.sub(r"\\^", escaped)
    return lead + (_escape_block_start(escaped) if starts_line and not lead else escaped) + trail


def _harmless_brackets(text: str) -> set[int]:
    positions: set[int] = set()
    for match in _HARMLESS_BRACKETS.finditer(text):
        start, end = match.span()
        positions.update((start, start + 1, end - 2, end - 1) if text[start + 1] == "[" else (start, end - 1))
    return positions


def _is_idle(match: re.Match[str], idle: str, *, starts_line: bool) -> bool:
    run, (start, end) = match[0], match.span()
    before, after = match.string[start - 1 : start] or " " * starts_line, match.string[end : end + 1]
    if run == "$":  # It takes a second to close a formula, and none does after a space.
        return run in idle or (before == " " and after != "$")
    if run[0] == "=":
        return len(run) != 2 or "=" in idle or before == after == " "
    return run == "%" or (run == "~" and run in idle) or _is_idle_run(match)


def _is_idle_run(match: re.Match[str]) -> bool:
    """Whether a run of delimiters can neither open nor close anything."""
    run, (start, end) = match[0], match.span()
    if run[0] not in "*_~" or start == 0 or end == len(match.string):
        return False
    before, after = match.string[start - 1], match.string[end]
    if not run.strip("_") and before.isalnum() and after.isalnum():
        return True
    return before == after == " " and not run.strip(run[0])


def _escape_block_start(line: str) -> str:
    if number := _NUMBERED.match(line):
        return f"{number[0]}\\{line[number.end() :]}"
    return "\\" + line if _BLOCK_START.match(line) else line


def starts_block(line: str) -> bool:
    return bool(_NUMBERED.match(line) or _BLOCK_START.match(line))


def _reference(char: str) -> str:
    return _NAMED.get(char) or f"&#{ord(char)};"


def link_target(url: str, title: str) -> str:
    """The part of a link or image in round brackets."""
    written = _IN_LINK_TARGET.sub(_escape_in_target, url)
    if _NEEDS_ANGLES.search(written):
        written = f"<{written}>"
    return f'({written} "{_IN_LINK_TARGET.sub(_escape_in_target, title)}")' if title else f"({written})"


def _escape_in_target(match: re.Match[str]) -> str:
    # Some parsers decode references before backslashes here, so `\&` would not protect an `&`.
    return "\\" + match[0] if match[0] in '\\"' else _reference(match[0])


def code_span(code: str) -> str:
    ticks = backticks_around(code, 1)
    lead, middle, trail = split_edges(code, " ")
    padding = " " if code[0] == "`" or code[-1] == "`" or (lead and middle and trail) else ""
    return f"{ticks}{padding}{code}{padding}{ticks}"


def backticks_around(code: str, fewest: int) -> str:
    return "`" * max([fewest, *(len(run) + 1 for run in re.findall("`+", code))])


def html_text(text: str, *, starts_line: bool = True, ends_line: bool = True) -> str:
    """Text for an HTML block, where white space collapses and a blank line would end the block."""
    written = _COLLAPSED_IN_HTML.sub(lambda match: _reference(match[0]), html.escape(text, quote=False))
    if starts_line and written.startswith(" "):
        written = "&#32;" + written[1:]
    return written[:-1] + "&#32;" if ends_line and written.endswith(" ") else written


def open_tag(name: str, attributes: dict[str, object]) -> str:
    written = "".join(f' {key}="{html.escape(str(value))}"' for key, value in attributes.items() if value)
    return f"<{name}{_IN_ATTRIBUTE.sub(lambda match: _reference(match[0]), written)}>"

"""Reads the commonest kind of text block straight into its tidy form, in half the time of the general way."""

from apps.richtext.document import Node
from apps.richtext.markdown.tidy_inline import Tidied
from apps.richtext.markdown.tokens import Token

_STOP: Token = "Stop", None, 0, 0
_UNMARKED = "", False, False, False


def plain_content(tokens: list[Token], *, breaks: bool) -> tuple[Tidied, int] | None:
    """With the length of its addresses. None unless it has only text, emphasis, code and simple links."""
    content, texts, spent = Tidied(), [], 0
    href, bold, italic, before = "", 0, 0, None
    for kind, value, _, _ in (*tokens, _STOP):
        if kind == "Text" and value != "*":
            texts.append(value)
            continue
        if kind == "SoftBreak" and not breaks and (texts or (content and content[-1]["text"][-1] != " ")):
            texts.append(" ")
            continue
        pieces = [("".join(texts), False)] if texts else []
        if kind == "Code":
            pieces.append((value, True))
        for text, is_code in pieces:
            look = href, bold > 0, italic > 0, is_code
            has_emphasised_edge = (bold or italic) and not is_code and " " in (text[0], text[-1])
            if look == before or has_emphasised_edge or not text.isprintable():
                return None
            content.append(_text(text, *look) if look != _UNMARKED else {"type": "text", "text": text})
            before, spent = look, spent + len(href)
        texts = []
        step, name = (-1, value) if kind == "End" else (1, kind)
        if name == "Strong":
            bold += step
        elif name == "Emphasis":
            italic += step
        elif name == "Link":
            href = _simple_address(value) if step > 0 else ""
            if step > 0 and not href:
                return None
        elif name != "Code" and name != "Stop":
            return None
    return (content, spent) if content and content[-1]["text"][-1] != " " else None


def _text(text: str, href: str, bold: bool, italic: bool, is_code: bool) -> Node:
    marks: list[Node] = [{"type": "link", "attrs": {"href": href}}] if href else []
    if bold:
        marks.append({"type": "bold"})
    if italic:
        marks.append({"type": "italic"})
    if is_code:
        marks.append({"type": "code"})
    return {"type": "text", "text": text, "marks": marks}


def _simple_address(link: Node) -> str:
    href = link["dest_url"]
    is_harmless = href.startswith(("https://", "http://")) or (
        ":" not in href and not href.startswith("/page/")
    )
    is_simple = link["link_type"] in ("Inline", "Reference", "Shortcut") and not link["title"]
    return href if is_harmless and is_simple and href.isprintable() and href == href.strip() else ""

"""Turns a page of Notion's HTML export into the plain HTML that `richtext` reads."""

import html
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from typing import Any

from apps.core.errors import Invalid
from apps.imports.reading.notion_cells import Hint
from apps.richtext.markdown.conventions import is_emoji
from apps.richtext.markdown.read_html import KNOWN, TAG, TEXT_BLOCKS, VOID, attributes_of

DEEPEST = 150
EMPTY = {*VOID, "meta", "link", "input", "source"}
UNSEEN = {"head", "style", "script", "svg"}
KEPT_ATTRIBUTES = ("href", "src", "alt", "start", "colspan", "rowspan")

_BLOCK_LINK = re.compile(r' href="[^"#]*#([0-9a-f-]{32,36})"')
_PROPERTY_KIND = re.compile(r"\bproperty-row-(\w+)")
_OPTION_COLOR = re.compile(r"\bselect-value-color-([a-z]+)")
_COLOR = re.compile(r"\b(?:highlight|block-color)-([a-z]+)(_background)?\b")


@dataclass
class Element:
    name: str
    attributes: dict[str, str] = field(default_factory=dict)
    children: list["Element | str"] = field(default_factory=list)

    def has(self, kind: str) -> bool:
        """`kind` is a tag, or a dot and a class."""
        return kind[1:] in self.attributes.get("class", "").split() if kind[0] == "." else self.name == kind

    def all(self, kind: str) -> Iterator["Element"]:
        for child in self.children:
            if isinstance(child, Element):
                if child.has(kind):
                    yield child
                yield from child.all(kind)

    def first(self, kind: str) -> "Element":
        """An empty element if there is none."""
        return next(self.all(kind), Element(""))

    @property
    def text(self) -> str:
        parts = (child if isinstance(child, str) else child.text for child in self.children)
        return "\n" if self.name == "br" else "".join(parts)


@dataclass
class HtmlPage:
    title: str
    icon: str
    cover: str
    properties: dict[str, Any]
    #: The addresses in each property.
    links: dict[str, list[str]]
    body: str
    #: The ids of the blocks that it links to, here or on other pages.
    linked_blocks: set[str]
    hints: dict[str, Hint]


def read_page(source: str, lists: Container[str] = ()) -> HtmlPage:
    """`lists` has the ids of the databases that become lists."""
    root = _parse(source)
    _link_to_lists(root, lists)
    header = root.first("header") if root.first(".page-body").name else Element("")
    cells = {row.first("th").text.strip(): row.first("td") for row in header.all(".property-row")}
    icon = header.first(".page-header-icon").text.strip()
    shown = [header.first(".page-description"), root.first(".page-body")] if header.name else [root]
    body = "".join(_plain(part) for part in shown if part.children)
    return HtmlPage(
        title=header.first(".page-title").text.strip(),
        icon=icon if is_emoji(icon) else "",
        cover=header.first(".page-cover-image").attributes.get("src", ""),
        properties={name: _value(cell) for name, cell in cells.items()},
        links={name: [a.attributes.get("href", "") for a in cell.all("a")] for name, cell in cells.items()},
        body=body,
        linked_blocks={found.replace("-", "") for found in _BLOCK_LINK.findall(body)},
        hints={row.first("th").text.strip(): _hint(row) for row in header.all(".property-row")},
    )


def _link_to_lists(root: Element, lists: Container[str]) -> None:
    """In place of a database's table goes a link to its CSV, as in a Markdown export."""
    page_id = root.first("article").attributes.get("id", "").replace("-", "")
    for table in list(root.all(".collection-content")):
        ids = (table.attributes.get("id", "").replace("-", ""), page_id)
        if notion_id := next((each for each in ids if each in lists), ""):
            title = table.first(".collection-title").text.strip() or "Untitled"
            link = Element("a", {"href": f"{notion_id}.csv"}, [title])
            table.name, table.attributes, table.children = "p", {}, [link]


def _hint(row: Element) -> Hint:
    kind = _PROPERTY_KIND.search(row.attributes["class"])
    colors = {
        option.text.strip(): found[1]
        for option in (*row.all(".selected-value"), *row.all(".status-value"))
        if (found := _OPTION_COLOR.search(option.attributes["class"]))
    }
    return Hint(kind[1] if kind else "", colors)


def _parse(source: str) -> Element:
    """`html.parser` is quadratic on unclosed tags."""
    stack, position = [Element("div")], 0
    source = re.sub(r"\A\s*<!doctype[^>]*>", "", source, flags=re.IGNORECASE)
    for tag in TAG.finditer(source):
        if text := source[position : tag.start()]:
            stack[-1].children.append(html.unescape(text))
        name, position = tag["name"].lower(), tag.end()
        if tag["closing"]:
            opened = [index for index, element in enumerate(stack) if index and element.name == name]
            del stack[opened[-1] if opened else len(stack) :]
            continue
        element = Element(name, attributes_of(tag))
        if name not in UNSEEN:
            stack[-1].children.append(element)
        if name not in EMPTY and not tag[0].endswith("/>"):
            stack.append(element)
        if len(stack) > DEEPEST:
            raise Invalid(f"its HTML is nested more than {DEEPEST} levels deep")
    stack[-1].children.append(html.unescape(source[position:]))
    return stack[0]


def _value(cell: Element) -> Any:
    if (box := cell.first(".checkbox")).name:
        return box.has(".checkbox-on")
    chosen = [option.text.strip() for option in cell.all(".selected-value")] or [
        *map(_name, cell.all(".user"))
    ]
    return chosen if len(chosen) > 1 else chosen[0] if chosen else cell.text.strip()


def _name(person: Element) -> str:
    """Without the avatar, which may be their initial."""
    parts = (
        child if isinstance(child, str) else "" if child.has(".icon") else child.text
        for child in person.children
    )
    return "".join(parts).strip()


def _inside(element: Element) -> str:
    """Notion writes each item as a list of its own."""

    def list_kind(child: Element | str) -> str:
        is_list = isinstance(child, Element) and child.name in ("ul", "ol") and not child.has(".toggle")
        return child.attributes.get("class", "") if isinstance(child, Element) and is_list else ""

    parts = []
    for kind, group in groupby(element.children, key=list_kind):
        run = list(group)
        if kind:
            lists = [each for each in run if isinstance(each, Element)]
            run = [
                Element(
                    lists[0].name, lists[0].attributes, [item for each in lists for item in each.children]
                )
            ]
        for before, each in pairwise(["", *run]):
            follows_person = all(isinstance(one, Element) and one.has(".user") for one in (before, each))
            parts += [", " * follows_person, html.escape(each) if isinstance(each, str) else _plain(each)]
    return "".join(parts)


def _plain(element: Element) -> str:
    name, given = element.name, {key: element.attributes.get(key, "") for key in KEPT_ATTRIBUTES}
    if (special := _special(element)) is not None:
        return special
    if name not in KNOWN:
        return _inside(element)
    if name in TEXT_BLOCKS:
        given["id"] = element.attributes.get("id", "").replace("-", "")
    if name == "code":
        given["class"] = element.attributes.get("class", "").lower()
    if name == "li":
        for child in element.children[:1]:
            if isinstance(child, Element) and child.has(".checkbox"):
                given["data-checked"] = str(child.has(".checkbox-on")).lower()
                element = Element(name, children=element.children[1:])
    attributes = "".join(f' {key}="{html.escape(value)}"' for key, value in given.items() if value)
    return f"<{name}{attributes}>" + ("" if name in VOID else f"{_inside(element)}</{name}>")


def _special(element: Element) -> str | None:
    """The blocks that Notion spells with classes."""
    if element.has(".icon"):
        return ""
    if element.has(".table_of_contents"):
        return '<div data-type="tableOfContents"></div>'
    if element.has(".column-list") or element.has(".column"):
        kind = "columnItem" if element.has(".column") else "columnList"
        return f'<div data-type="{kind}">{_inside(element)}</div>'
    if element.has(".checkbox"):
        return "Yes" if element.has(".checkbox-on") else "No"
    if element.has(".selected-value"):
        return f"{_inside(element)} "
    if element.has(".equation"):
        return f'<pre><code class="language-math">{_formula(element)}</code></pre>'
    if element.has(".notion-text-equation-token"):
        return f'<code data-type="mathInline">{_formula(element)}</code>'
    if element.has(".callout"):
        emoji = element.first(".icon").text.strip()
        return (
            f'<aside data-emoji="{html.escape(emoji) if is_emoji(emoji) else ""}">{_inside(element)}</aside>'
        )
    if element.has(".toggle"):
        return "".join(_inside(item) for item in element.children if isinstance(item, Element))
    if element.has("figure") and element.has(".image") and (image := element.first("img")).name:
        width = re.search(r"width:\s*(\d+)", image.attributes.get("style", ""))
        source, caption = image.attributes.get("src", ""), element.first("figcaption").text
        size = f' width="{width[1]}"' if width else ""
        return f'<p><img src="{html.escape(source)}" title="{html.escape(caption)}"{size}></p>'
    if element.has("mark"):
        found = _COLOR.search(element.attributes.get("class", ""))
        name, color = "mark" if found and found[2] else "span", found[1] if found else ""
        shown = f'<{name} data-color="{"green" if color == "teal" else color}">{_inside(element)}</{name}>'
        return _inside(element) if color == "default" else shown
    return None


def _formula(element: Element) -> str:
    return html.escape(element.first("annotation").text or element.text)

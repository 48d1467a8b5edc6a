"""Puts texts in an open editor, and reads their structure back in a short form."""

from typing import Any

from playwright.sync_api import Locator, Page, expect

from tests.support.documents import doc, node

Json = dict[str, Any]

LOAD = """({ editor }, content) => {
    editor.chain().setMeta("addToHistory", false).setContent(content).setTextSelection(0).run();
    editor.view.focus();
}"""
SELECT = """({ editor }, [first, last, caret]) => {
    const find = (words) => {
        let found;
        editor.state.doc.descendants((node, at) => {
            if (node.isText && node.text.includes(words)) found ??= at + node.text.indexOf(words);
        });
        return found;
    };
    const to = find(last) + last.length;
    editor.commands.setTextSelection({ from: caret ? to : find(first), to });
    editor.view.focus();
}"""
SHORT = {
    "bulletList": "ul",
    "orderedList": "ol",
    "taskList": "tasks",
    "blockquote": "quote",
    "codeBlock": "code",
}


def editor_in(tab: Page) -> Locator:
    return tab.locator(".ProseMirror")


def load(tab: Page, *blocks: Json | str) -> None:
    """As if someone else had written it, so that it cannot be undone."""
    editor_in(tab).evaluate(LOAD, doc(*blocks))


def select(tab: Page, first: str, last: str | None = None) -> None:
    """From some words to others, or with the caret after the first."""
    editor_in(tab).evaluate(SELECT, [first, last or first, last is None])


def outline(block: Json) -> str:
    """Such as `ul(one ol(two); three) | h2(four)`. A paragraph is its text."""
    kind, attrs = block["type"], block.get("attrs", {})
    inner = [outline(child) for child in block.get("content", [])]
    if kind == "text":
        return "".join(f"<{mark['type']}>" for mark in block.get("marks", [])) + block["text"]
    if kind in ("paragraph", "tableCell", "tableHeader"):
        return ("" if kind == "paragraph" else " ").join(inner)
    if kind in ("listItem", "taskItem"):
        return ("✓" if attrs.get("checked") else "") + " ".join(inner)
    if kind in ("doc", "tableRow"):
        return (" | " if kind == "doc" else ",").join(inner)
    name = f"h{attrs['level']}" if kind == "heading" else SHORT.get(kind, kind)
    return f"{name}({'; '.join(inner)})"


def shape(tab: Page) -> str:
    return outline(editor_in(tab).evaluate("({ editor }) => (editor.state.doc.check(), editor.getJSON())"))


def undone(tab: Page) -> str:
    tab.keyboard.press("Control+z")
    return shape(tab)


def choose(tab: Page, *labels: str) -> None:
    for label in labels:
        tab.get_by_role("menuitem", name=label, exact=True).click()


def pick(tab: Page, typed: str, label: str) -> None:
    """From the list that typing opens."""
    tab.keyboard.type(typed)
    tab.get_by_role("option", name=label).first.click()


def grip_of(tab: Page, words: str) -> Locator:
    editor_in(tab).get_by_text(words, exact=True).last.hover()
    grip = tab.get_by_label("Drag to move")
    expect(grip).to_be_visible()
    return grip


def listing(kind: str, *items: str | list[Json | str]) -> Json:
    """An item is its line, or a list of its line and what is nested under it."""
    item_kind = "taskItem" if kind == "taskList" else "listItem"
    return node(kind, *(node(item_kind, *([item] if isinstance(item, str) else item)) for item in items))


def ul(*items: str | list[Json | str]) -> Json:
    return listing("bulletList", *items)


def table(header: list[str], *rows: list[str]) -> Json:
    def row(kind: str, cells: list[str]) -> Json:
        return node("tableRow", *(node(kind, cell or node("paragraph")) for cell in cells))

    return node("table", row("tableHeader", header), *(row("tableCell", cells) for cells in rows))

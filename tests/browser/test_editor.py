import pytest
from playwright.sync_api import expect

from tests.support.browser import focus_end, paste, saved, serious_faults
from tests.support.documents import bullets, doc, link, node, p, text

pytestmark = pytest.mark.front_end


def kinds(blocks):
    return [block["type"] for block in blocks]


def test_markdown_shortcuts(writer, tab):
    writer.edit(page := writer.page())
    tab.keyboard.type(
        "## Plan\nSome **bold** and `code`\n- one\n\n1. two\n\n[] three\n\n> said\n\n```js\nlet a"
    )
    blocks = writer.saved_blocks(page)
    assert kinds(blocks) == [
        "heading",
        "paragraph",
        "bulletList",
        "orderedList",
        "taskList",
        "blockquote",
        "codeBlock",
    ]
    assert blocks[1] == p("Some ", text("bold", "bold"), " and ", text("code", "code"))
    expect(tab.locator("pre .hljs-keyword")).to_have_text("let")


def test_the_slash_menu_makes_a_table_that_can_grow(writer, tab):
    writer.edit(page := writer.page())
    tab.keyboard.type("/tabl")
    expect(tab.get_by_role("option")).to_have_text(["Table", "Table of contents"])
    tab.keyboard.type("\nName")
    tab.keyboard.press("Tab")
    tab.get_by_role("button", name="Table").click()
    tab.get_by_role("menuitem", name="Add a row below").click()
    (table,) = writer.saved_blocks(page)
    assert len(table["content"]) == 4
    assert "/tabl" not in str(table)


def test_the_toolbar_formats_and_links_but_refuses_a_script_address(writer, tab):
    writer.edit(page := writer.page(content=doc("word")))
    tab.keyboard.press("Shift+Home")
    tab.get_by_role("button", name="Bold").click()
    assert serious_faults(tab) == []
    tab.get_by_role("button", name="Link", exact=True).click()
    for address in ("javascript:alert(1)", "example.com/a"):
        tab.get_by_label("Link address").fill(address)
        tab.keyboard.press("Enter")
    assert writer.saved_blocks(page) == [p(text("word", link("https://example.com/a"), "bold"))]


def test_pasted_markdown_is_formatted_and_its_tags_stay_text(writer, tab):
    writer.edit(page := writer.page())
    paste(
        tab,
        plain="# Note\n\n- [x] done\n- [ ] <later>\n\n| a | b |\n|---|---|\n| 1 | 2 |\n\n```py\nx = 1\n```\n",
    )
    blocks = writer.saved_blocks(page)
    assert kinds(blocks) == ["heading", "taskList", "table", "codeBlock"]
    assert blocks[1]["content"] == [
        node("taskItem", "done", checked=True),
        node("taskItem", "<later>", checked=False),
    ]
    assert blocks[3] == node("codeBlock", "x = 1", language="py")


def test_blocks_move_by_handle_menu_and_keyboard(writer, tab):
    editor = writer.edit(page := writer.page(content=doc("a", "b", "c")))
    grip = tab.get_by_label("Drag to move")
    editor.get_by_text("c").hover()
    grip.drag_to(editor.get_by_text("a"), target_position={"x": 1, "y": 2})
    expect(editor.locator("p")).to_have_text(["c", "a", "b"])
    editor.get_by_text("a").hover()
    grip.click()
    tab.get_by_role("menuitem", name="Move down").click()
    expect(editor.locator("p")).to_have_text(["c", "b", "a"])
    tab.keyboard.press("Control+Shift+ArrowUp")
    saved(tab)
    assert writer.lines(page) == ["c", "a", "b"]


def test_an_icon_is_picked(writer, tab):
    writer.edit(page := writer.page())
    tab.get_by_role("button", name="Add icon").click()
    tab.get_by_label("Search emoji").fill("rocket")
    tab.keyboard.press("Enter")
    expect(tab.locator("#page-tree [aria-current]")).to_contain_text("🚀")
    assert writer.read(page)["icon"] == "🚀"


def test_whatever_the_editor_does_not_know_survives_an_edit(writer, tab):
    strange = [
        node("kanban", "card", board={"id": 2**70}),
        node("constructor"),
        {**node("heading", "Title", level=2, textAlign="center"), "future": True},
        node("heading", "Odd level", level="two"),
        p(
            "a ",
            node("badge", colour="red"),
            text("b", {"type": "sparkle", "attrs": {"n": 1}}),
            node("image", src="/a.png"),
        ),
        p(text("c", "bold", "code"), text("d", {"type": "link", "attrs": {"href": "/x", "target": "_self"}})),
        node("codeBlock", text("marked", "bold")),
        node("bulletList", node("widget")),
        node("listItem", "astray"),
        bullets("fine"),
        node("divider"),
    ]
    page = writer.page(content={**doc(*strange, "end"), "attrs": {"version": 3}})
    writer.edit(page)
    saved(tab)
    assert writer.read(page)["revision"] == 1
    focus_end(tab)
    tab.keyboard.type("!")
    assert writer.saved_blocks(page) == [*strange, p("end!")]
    assert writer.read(page)["content"]["attrs"] == {"version": 3}

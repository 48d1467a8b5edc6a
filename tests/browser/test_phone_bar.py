import pytest
from playwright.sync_api import expect

from tests.support.browser import Writer, focus_end, serious_faults
from tests.support.documents import doc
from tests.support.editing import editor_in, load, select, shape, ul
from tests.support.server import wait_for

pytestmark = pytest.mark.front_end

PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}
#: As Safari shows a keyboard: only the visual viewport shrinks.
OPEN_KEYBOARD = """() => {
    Object.defineProperty(visualViewport, "height", { value: 450 });
    visualViewport.dispatchEvent(new Event("resize"));
}"""
CARET_BOTTOM = "({ editor: { view } }) => view.coordsAtPos(view.state.selection.head).bottom"


def tap(tab, tool, *options):
    tab.locator(".phone-bar").get_by_role("button", name=tool, exact=True).tap()
    for option in options:
        expect(editor_in(tab)).to_be_focused()
        tab.get_by_role("option", name=option).tap()
    expect(editor_in(tab)).to_be_focused()
    return shape(tab)


def test_a_phone_writes_with_a_bar_above_its_keyboard(server, new_context):
    writer = Writer(server, new_context(**PHONE))
    tab, page = writer.tab, writer.page(content=doc(*(f"Line {n}" for n in range(40))))
    tab.goto(f"/page/{page}")
    editor, bar = editor_in(tab), tab.locator(".phone-bar")
    expect(bar).to_have_js_property("hidden", True)
    editor.get_by_text("Line 12").tap()
    expect(bar).to_be_visible()
    assert editor.evaluate(CARET_BOTTOM) > 450
    tab.evaluate(OPEN_KEYBOARD)
    box = bar.bounding_box()
    assert box["y"] + box["height"] == 450
    for typed in ("", "\n\n\nmore"):
        tab.keyboard.type(typed)
        wait_for(lambda: 0 < editor.evaluate(CARET_BOTTOM) < box["y"])

    load(tab, ul("one", "two"))
    select(tab, "two", "two")
    assert tap(tab, "Bold") == "ul(one; <bold>two)"
    expect(bar.get_by_label("Bold")).to_have_attribute("aria-pressed", "true")
    expect(tab.get_by_role("toolbar")).to_have_count(1)
    assert serious_faults(tab) == []
    assert tap(tab, "Undo") == "ul(one; two)"
    assert tap(tab, "Redo") == "ul(one; <bold>two)"
    select(tab, "one")
    expect(bar.get_by_label("Indent", exact=True)).to_be_disabled()
    load(tab, ul("one", "two"))
    select(tab, "two")
    assert tap(tab, "Indent") == "ul(one ul(two))"
    assert tap(tab, "Outdent") == "ul(one; two)"
    assert tap(tab, "Turn into", "Heading 2") == "ul(one) | h2(two)"
    assert tap(tab, "Block menu", "Move up") == "h2(two) | ul(one)"
    assert tap(tab, "Block menu", "Turn into", "Text") == "two | ul(one)"
    assert tap(tab, "Insert a block", "Quote") == "two | quote() | ul(one)"
    select(tab, "two", "two")
    bar.get_by_label("Link", exact=True).tap()
    tab.keyboard.type("example.com\n")
    expect(bar.get_by_label("Open the link")).to_be_visible()
    bar.get_by_label("Comment").tap()
    expect(tab.locator("#comments .quote")).to_have_text("two")
    expect(bar).to_be_hidden()

    shared = writer.page(content=doc("word"))
    made = writer.api.post(f"/api/pages/{shared}/share", json={"allow_editing": True}).raise_for_status()
    visitor = new_context(**PHONE).new_page()
    visitor.goto(made.json()["share"]["url"])
    focus_end(visitor)
    assert tap(visitor, "Turn into", "Task list") == "tasks(word)"
    assert tap(visitor, "Undo") == "word"
    expect(visitor.get_by_label("Comment")).to_be_hidden()

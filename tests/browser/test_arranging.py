import pytest
from playwright.sync_api import expect

from tests.support.browser import saved, serious_faults
from tests.support.documents import doc, node
from tests.support.editing import choose, editor_in, grip_of, listing, load, select, shape, table, ul, undone
from tests.support.server import wait_for

pytestmark = pytest.mark.front_end

LINES = ["one", "two", "three", "four"]
#: The text; whose handle is dragged straight up or down; the line under which it is let go; the result.
DRAGS = [
    (LINES, "one", "three", "two | three | one | four"),
    ([ul(*LINES)], "one", "three", "ul(two; three; one; four)"),
    ([ul("one", "two"), "three"], "one", "three", "ul(two) | three | ul(one)"),
    (["one", ul("two", "three")], "one", "two", "ul(two) | one | ul(three)"),
    ([ul("one"), "two", ul("three"), "four"], "two", "four", "ul(one; three) | four | two"),
    ([node("callout", *LINES)], "two", "three", "callout(one; three; two; four)"),
    ([node("callout", "one", "two"), "three"], "two", "three", "callout(one) | three | two"),
    ([node("callout", "one", "two"), "three"], "one", "three", "three | callout(one; two)"),
    (["one", node("callout", "two", "three")], "one", "three", "callout(two; three) | one"),
    ([ul(["one", ul("two", "three")], "four")], "two", "three", "ul(one ul(three; two); four)"),
]


def box(tab, words):
    return editor_in(tab).get_by_text(words, exact=True).last.bounding_box()


def hold(tab, words, under, across=0):
    grip = grip_of(tab, words).bounding_box()
    x, target = grip["x"] + grip["width"] / 2, box(tab, under)
    tab.mouse.move(x, grip["y"] + 12)
    tab.mouse.down()
    tab.mouse.move(x + across, target["y"] + target["height"] - 3, steps=3)
    tab.mouse.move(x + across, target["y"] + target["height"] - 2)
    expect(tab.locator(".drop-line")).to_be_visible()


def drop(tab):
    tab.mouse.up()
    expect(tab.locator(".drop-line")).to_have_count(0)
    return shape(tab)


def test_a_handle_that_is_let_go_in_the_margin_moves_its_block(writer, tab):
    writer.edit(writer.page())
    for blocks, words, under, expected in DRAGS:
        load(tab, *blocks)
        before = shape(tab)
        hold(tab, words, under)
        assert (drop(tab), undone(tab)) == (expected, before)

    load(tab, "one", node("toggle", "two", "three"))
    editor_in(tab).get_by_label("Show or hide").click()
    hold(tab, "one", "two", across=120)
    assert drop(tab) == "toggle(two; one; three)"
    grip_of(tab, "three").click()
    choose(tab, "Move down")
    assert shape(tab) == "toggle(two; one) | three"


def test_several_blocks_are_shown_as_blocks_and_are_arranged_together(writer, tab):
    editor = writer.edit(writer.page())
    chosen = editor.locator(".chosen-block")
    mixed = [ul("one", "two"), "three", node("horizontalRule"), "four"]
    for label, expected in {
        "Duplicate": "ul(one; two) | three | ul(two) | three | horizontalRule() | four",
        "Move up": "ul(two) | three | ul(one) | horizontalRule() | four",
        "Move down": "ul(one) | horizontalRule() | ul(two) | three | four",
        "Delete": "ul(one) | horizontalRule() | four",
    }.items():
        load(tab, *mixed)
        before = shape(tab)
        select(tab, "wo", "thr")
        expect(chosen).to_have_text(["two", "three"])
        grip_of(tab, "three").click()
        choose(tab, label)
        assert (shape(tab), undone(tab)) == (expected, before)

    load(tab, *LINES)
    first, second = box(tab, "one"), box(tab, "two")
    tab.mouse.move(first["x"] - 90, first["y"] + 5)
    tab.mouse.down()
    tab.mouse.move(first["x"] - 90, second["y"] + 15, steps=3)
    tab.mouse.up()
    expect(chosen).to_have_text(["one", "two"])
    assert serious_faults(tab) == []
    hold(tab, "two", "four")
    assert drop(tab) == "three | four | one | two"
    grip_of(tab, "two").click()
    choose(tab, "Turn into…")
    tab.get_by_role("menuitem", name="Task list").click()
    assert shape(tab) == "three | four | tasks(one; two)"

    load(tab, "one", listing("orderedList", "two", "three"), table(["head"]), "four")
    select(tab, "one")
    for key, expected in [
        ("Shift+ArrowDown", ["one", "two"]),
        ("Escape", ["one", "two"]),
        ("ArrowDown", ["three"]),
        ("Shift+ArrowDown", ["three", "head"]),
        ("Shift+ArrowUp", ["three"]),
        ("Shift+ArrowUp", ["two", "three"]),
    ]:
        tab.keyboard.press(key)
        expect(chosen).to_have_text(expected)
    tab.keyboard.press("Backspace")
    assert shape(tab) == "one | table(head) | four"
    select(tab, "on")
    tab.keyboard.press("Escape")
    expect(chosen).to_have_text(["one"])
    tab.keyboard.type("!")
    tab.keyboard.press("Escape")
    tab.keyboard.insert_text("é")
    assert shape(tab) == "one!é | table(head) | four"

    load(tab, ul("one", "two"), "three")
    select(tab, "two")
    for key in ("Escape", "Control+x"):
        tab.keyboard.press(key)
    assert shape(tab) == "ul(one) | three"
    select(tab, "three")
    for key in ("Enter", "Control+v"):
        tab.keyboard.press(key)
    assert shape(tab) == "ul(one) | three | ul(two)"


def test_a_menu_acts_on_its_blocks_after_someone_else_has_written_above_them(writer, tab):
    editor = writer.edit(page := writer.page(content=doc(*LINES)))
    select(tab, "two", "three")
    tab.keyboard.press("Escape")
    grip_of(tab, "three").click()
    writer.api.patch(f"/api/pages/{page}", json={"content": doc("new", *LINES)}).raise_for_status()
    expect(editor).to_contain_text("new")
    choose(tab, "Delete")
    saved(tab)
    assert writer.lines(page) == ["new", "one", "four"]


def test_a_comment_on_a_task_stays_marked_when_it_is_corrected_turned_and_moved(writer, tab):
    def marked(words):
        wait_for(lambda: tab.evaluate("[...CSS.highlights.get('comment') ?? []].join('|')") == words)

    writer.edit(writer.page(content=doc("First", listing("taskList", "Buy teh ropes today"))))
    select(tab, "Buy", "ropes")
    tab.get_by_role("toolbar").get_by_role("button", name="Comment").click()
    tab.keyboard.type("How many?")
    tab.keyboard.press("Control+Enter")
    marked("Buy teh ropes")
    select(tab, "eh", "eh")
    tab.keyboard.type("he")
    tab.keyboard.press("Control+/")
    choose(tab, "Turn into…", "Callout")
    tab.keyboard.press("Control+Shift+ArrowUp")
    assert shape(tab) == "callout(Buy the ropes today) | First"
    marked("Buy the ropes")

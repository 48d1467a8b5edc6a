import pytest
from playwright.sync_api import expect

from tests.support.documents import node, p, text
from tests.support.editing import choose, editor_in, grip_of, listing, load, select, shape, table, ul, undone

pytestmark = pytest.mark.front_end

NESTED = ul(["one", ul("two", "three")], "four")
#: The text; the words that are selected; the slash command or menu entry; the result.
BY_SLASH = [
    ([node("toggle", "head", "one")], "one", "h2", "toggle(head; h2(one ))"),
    ([node("callout", "one", "two")], "two", "bullet", "callout(one; ul(two ))"),
    ([node("blockquote", "one", "two")], "one", "h1", "quote(h1(one ); two)"),
    ([table(["head"], ["one"])], "one", "task", "table(head; tasks(one ))"),
    ([ul("one", "two", "three")], "three", "task", "ul(one; two) | tasks(three )"),
    ([ul("one", "two", "three")], "two", "h2", "ul(one) | h2(two ) | ul(three)"),
    ([NESTED], "one", "numbered", "ol(one  ul(two; three)) | ul(four)"),
    ([NESTED], "three", "task", "ul(one ul(two) tasks(three ); four)"),
    ([NESTED], "one", "text", "one  | ul(two; three; four)"),
    ([NESTED], "one", "toggle", "toggle(one ; ul(two; three)) | ul(four)"),
    ([ul("one"), "two", ul("three")], "two", "bullet", "ul(one; two ; three)"),
    ([node("callout", "one", "two")], "two", "quote", "callout(one; quote(two ))"),
]
BY_TOOLBAR = [
    ([NESTED], ("one", "four"), "Numbered list", "ol(one ol(two; three); four)"),
    ([NESTED], ("one", "four"), "Task list", "tasks(one tasks(two; three); four)"),
    ([NESTED], ("one", "four"), "Code", "code(one\ntwo\nthree\nfour)"),
    ([NESTED], ("three", "four"), "Text", "ul(one ul(two) three) | four"),
    (["one", "two", "three", "four"], ("ne", "thr"), "Code", "code(one\ntwo\nthree) | four"),
    ([p("a", node("hardBreak"), text("b", "bold")), "c"], ("a", "c"), "Code", "code(a\nb\nc)"),
    ([ul("one", "two"), "three"], ("two", "three"), "Callout", "ul(one) | callout(ul(two); three)"),
    (["one", table(["head"]), "two"], ("one", "two"), "Heading 2", "h2(one) | table(head) | h2(two)"),
    ([node("blockquote", "one", "two")], ("one", "one"), "Text", "quote(one; two)"),
    ([node("blockquote", "one", "two")], ("one", "two"), "Text", "one | two"),
]
BY_HANDLE = [
    ([node("codeBlock", "one\n\ntwo")], "one two", "Text", "one |  | two"),
    ([node("codeBlock", "one\ntwo\nthree")], "one two three", "Bulleted list", "ul(one; two; three)"),
    ([node("callout", "one", "two")], "one", "Toggle", "toggle(one; two)"),
    ([node("callout", "one", "two")], "one", "Text", "one | two"),
    ([node("callout", "one", "two")], "two", "Heading 1", "callout(one; h1(two))"),
    ([node("callout", node("heading", "one", level=2))], "one", "Text", "callout(one)"),
    ([NESTED], "one", "Heading 1", "h1(one) | ul(two; three; four)"),
]


def turn(tab, label):
    tab.get_by_role("menuitem", name=label).first.click()


def test_signs_format_only_what_they_touch_and_a_box_makes_one_item_a_task(writer, tab):
    writer.edit(writer.page())
    for typed in ("2 * 3 * 4", "a == b == c", "a _ b _", "a ~~ b ~~", "2 ** 3 ** 4", "a __ b__", "a *b * c"):
        load(tab, p())
        tab.keyboard.type(typed)
        assert shape(tab) == typed
    marks = {"*": "italic", "_": "italic", "**": "bold", "__": "bold", "~~": "strike", "==": "highlight"}
    for signs, mark in marks.items():
        load(tab, p())
        tab.keyboard.type(f"{signs}a{signs} {signs}b c{signs}")
        assert shape(tab) == f"<{mark}>a <{mark}>b c"

    load(tab, p())
    tab.keyboard.type("- [ ] a\n[x] b")
    assert shape(tab) == "tasks(a; ✓b)"
    for box, tick in (("[] ", ""), ("[ ] ", ""), ("[x] ", "✓")):
        load(tab, ul("one", ["two", ul("sub")], "three"))
        select(tab, "one")
        editor_in(tab).evaluate(
            "({ editor }) => editor.commands.setTextSelection(editor.state.selection.to + 4)"
        )
        tab.keyboard.type(box)
        assert shape(tab) == f"ul(one) | tasks({tick}two ul(sub)) | ul(three)"
    tab.keyboard.press("Tab")
    assert shape(tab) == "ul(one tasks(✓two ul(sub)); three)"
    tab.keyboard.press("Shift+Tab")
    assert shape(tab) == "ul(one) | tasks(✓two ul(sub)) | ul(three)"


def test_only_what_was_chosen_turns_where_it_stands_in_one_step(writer, tab):
    writer.edit(page := writer.page())
    for blocks, words, command, expected in BY_SLASH:
        load(tab, *blocks)
        select(tab, words)
        tab.keyboard.type(f" /{command}\n")
        expect(editor_in(tab)).not_to_contain_text("/")
        assert shape(tab) == expected
    for blocks, (first, last), label, expected in BY_TOOLBAR:
        load(tab, *blocks)
        before = shape(tab)
        select(tab, first, last)
        tab.get_by_role("button", name="Turn into").click()
        turn(tab, label)
        assert shape(tab) == expected
        assert expected == before or undone(tab) == before
    for blocks, words, label, expected in BY_HANDLE:
        load(tab, *blocks)
        before = shape(tab)
        grip_of(tab, words).click()
        choose(tab, "Turn into…")
        turn(tab, label)
        assert (shape(tab), undone(tab)) == (expected, before)

    kept = '{"attrs":{"shade":"blue"}}'
    load(tab, node("paragraph", "one", extra=kept), listing("taskList", "two"))
    select(tab, "on")
    tab.keyboard.press("Control+/")
    choose(tab, "Turn into…")
    turn(tab, "Heading 2")
    tab.keyboard.type("!")
    assert writer.saved_blocks(page)[0] == node("heading", "on!e", level=2, shade="blue")

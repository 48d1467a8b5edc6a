import re

from playwright.sync_api import expect

from apps.richtext.shared.schema import MARKS, NODES
from tests.support.browser import Writer, saved, serious_faults
from tests.support.documents import doc
from tests.support.server import Server, wait_for

SCHEMA = """({ editor: { schema } }) => [schema.nodes, schema.marks].map((types) => Object.values(types).map(
    ({ name, spec }) => [name, spec.group?.split(" ")[0] ?? "", spec.content ?? "", Object.fromEntries(
        Object.entries(spec.attrs ?? {}).filter(([key]) => key !== "extra")
            .map(([key, each]) => [key, each.default]))]
))"""


def test_the_servers_schema_is_the_editors(writer):
    nodes, marks = writer.edit(writer.page()).evaluate(SCHEMA)
    assert {name: tuple(kind) for name, *kind in nodes if name != "text"} == NODES
    assert [(name, defaults) for name, _, _, defaults in marks] == list(MARKS.items())


def type_at_end_of(tab, start, text):
    tab.locator(".ProseMirror p", has_text=re.compile(f"^{start}")).click()
    tab.keyboard.press("End")
    tab.keyboard.type(text)


def test_two_browsers_on_two_processes_and_a_script_keep_everyones_words(new_context, tmp_path):
    with Server(tmp_path) as first, first.start().beside() as second:
        ada = Writer(first, new_context(base_url=first.url), "Ada")
        page, left, right = (
            ada.page(content=doc("A", "B", "C")),
            ada.tab,
            ada.log_in(new_context(base_url=second.url)),
        )
        url = f"/api/pages/{page}"

        def script(text):
            current = ada.read(page)
            current["content"]["content"][2]["content"][0]["text"] += text
            ada.api.patch(url, json={"content": current["content"], "baseRevision": current["revision"]})

        def agree(*expected):
            for tab in (left, right):
                expect(tab.locator(".ProseMirror p")).to_have_text(expected)
                saved(tab)
            assert ada.lines(page) == list(expected)

        ada.edit(page), ada.edit(page, right)
        type_at_end_of(left, "A", " hello 😀")
        script(" patched 🎉")
        type_at_end_of(right, "B", " 你好世界")
        agree("A hello 😀", "B 你好世界", "C patched 🎉")
        expect(left.locator(".caret")).to_have_attribute("data-name", "Ada")
        assert serious_faults(left) == []

        right.context.set_offline(True)
        right.keyboard.type(" 离线")
        type_at_end_of(left, "B", " meanwhile")
        script(" twice")
        expect(right.locator("#save-status")).to_have_text("Offline, kept on this device")
        right.context.set_offline(False)
        both = wait_for(lambda: len(line := ada.lines(page)[1]) == len("B 你好世界 离线 meanwhile") and line)
        assert set(both.split()) == {"B", "你好世界", "离线", "meanwhile"}
        agree("A hello 😀", both, "C patched 🎉 twice")

        type_at_end_of(left, "A", " before")
        first.kill(), second.kill()
        left.keyboard.type(" during")
        type_at_end_of(right, "C", " 停机")
        first.start(), second.start_web()
        agree("A hello 😀 before during", both, "C patched 🎉 twice 停机")


def test_undo_takes_back_only_ones_own_typing_and_titles_are_shared(writer, tab):
    page, other = writer.page("Plan", content=doc("A", "B")), writer.context.new_page()
    writer.edit(page), writer.edit(page, other)
    type_at_end_of(tab, "A", " mine")
    type_at_end_of(other, "B", " theirs")
    other.locator("#title").fill("Better plan")
    expect(tab.locator("#title")).to_have_text("Better plan")
    tab.keyboard.press("Control+z")
    expect(other.locator(".ProseMirror p")).to_have_text(["A", "B theirs"])
    tab.keyboard.press("Control+z")
    saved(tab), saved(other)
    assert (writer.read(page)["title"], writer.lines(page)) == ("Better plan", ["A", "B theirs"])


def test_where_sockets_are_blocked_edits_go_over_http(writer, tab):
    writer.block_sockets()
    editor = writer.edit(page := writer.page(content=doc("A")))
    tab.keyboard.type(" typed")
    saved(tab)
    assert writer.lines(page) == ["A typed"]
    writer.api.patch(f"/api/pages/{page}", json={"content": doc("A typed", "scripted")})
    expect(editor.locator("p")).to_have_text(["A typed", "scripted"])

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import saved, serious_faults, wait_beside
from tests.support.documents import doc, link, node, p, text

pytestmark = pytest.mark.front_end

FILLER = [f"Line {number} of the log." for number in range(60)]
#: The mark is brief, so it is noted as it is made.
NOTE_MARKS = """const set = CSS.highlights.set.bind(CSS.highlights);
    CSS.highlights.set = (name, ranges) => set(name, (window[name] = [...ranges].map(String), ranges))"""


def open_document(writer, content):
    writer.api.post("/api/projects", json={"name": "Novel"}).raise_for_status()
    document = writer.api.post("/api/documents", json={"name": "Chapter", "content": content}).json()["id"]
    writer.tab.goto(f"/document/{document}")
    return f"/api/documents/{document}"


def test_find_and_replace_in_a_page(writer, tab):
    def blocks(word):
        return [
            p("İİ ", text(word, link("https://example.com/")), " and ", text("the ", "bold"), word),
            *map(p, FILLER),
            node("toggle", "Outer", node("toggle", "Inner", f"A hidden {word}")),
            node("toggle", "Other", "Stays shut"),
            p("Cat"),
        ]

    editor = writer.edit(page := writer.page(content=doc(*blocks("cat"))))
    panel = tab.get_by_role("search", name="Find and replace")
    count = panel.get_by_role("status")
    tab.keyboard.press("Control+f")
    tab.keyboard.type("cat")
    expect(count).to_have_text("1 of 4")
    tab.keyboard.type("\n\n")
    expect(count).to_have_text("3 of 4")
    expect(editor.get_by_text("A hidden cat")).to_be_in_viewport()
    expect(editor.get_by_text("Stays shut")).to_be_hidden()
    tab.keyboard.press("Shift+Enter")
    panel.get_by_label("Match case").click()
    expect(count).to_have_text("2 of 3")
    assert serious_faults(tab) == []

    writer.api.patch(f"/api/pages/{page}", json={"content": doc("A cat came first", *blocks("cat"))})
    expect(count).to_have_text("3 of 4")
    panel.get_by_label("Replace with").fill("$& dog")
    panel.get_by_role("button", name="Replace all").click()
    assert writer.saved_blocks(page) == [p("A $& dog came first"), *blocks("$& dog")]
    tab.keyboard.press("Control+z")
    assert writer.saved_blocks(page) == [p("A cat came first"), *blocks("cat")]

    panel.get_by_label("Find").fill("the cat")
    panel.get_by_label("Replace with").fill("the lynx")
    tab.keyboard.press("Enter")
    expect(count).to_have_text("No matches")
    tab.keyboard.press("Escape")
    expect(panel).to_have_count(0)
    tab.keyboard.type("!")
    assert writer.saved_blocks(page)[1]["content"][-2:] == [text("the ", "bold"), text("lynx!")]
    tab.get_by_label("Page actions").click()
    tab.get_by_role("menuitem", name="Find and replace").click()
    expect(panel.get_by_label("Find")).to_be_focused()
    editor.press("Escape")
    expect(panel).to_have_count(0)


def test_a_document_has_the_same_panel_and_a_direction_for_each_line(writer, tab):
    rest = "\n- [x] שלום\n\n```\nمرحبا\n```\n"
    url = open_document(writer, f"2024-05 and 2025-06, concat cat\n{rest}")
    expect(tab.locator(".cm-line[dir=rtl]")).to_have_text(["- [x] שלום"])
    tab.locator(".cm-editor .cm-content").focus()
    tab.keyboard.press("Control+f")
    panel = tab.get_by_role("search", name="Find and replace")
    tab.keyboard.type("cat")
    expect(panel.get_by_role("status")).to_have_text("1 of 2")
    panel.get_by_label("Whole words").click()
    expect(tab.locator(".cm-line .match")).to_have_count(1)
    panel.get_by_label("Regular expression").click()
    panel.get_by_label("Find").fill("(")
    expect(panel.get_by_role("status")).to_have_text("Not a valid expression")
    panel.get_by_label("Find").fill(r"(\d+)-(\d+)")
    panel.get_by_label("Replace with").fill("$2/$1")
    panel.get_by_role("button", name="Replace all").click()
    saved(tab)
    assert writer.api.get(url).json()["content"] == f"05/2024 and 06/2025, concat cat\n{rest}"
    tab.get_by_role("button", name="Undo").click()
    expect(tab.locator(".cm-line").first).to_have_text("2024-05 and 2025-06, concat cat")
    panel.get_by_label("Find").press("Escape")
    expect(tab.locator(".cm-content")).to_be_focused()
    expect(tab.locator(".cm-line .match")).to_have_count(0)


def test_a_search_result_opens_at_its_match(writer, tab, new_context):
    passage = "Two narwhals were running north."
    page = writer.page(content=doc("Still running.", *FILLER, node("toggle", "Sightings", passage), *FILLER))
    open_document(writer, "\n\n".join([*FILLER, "The walruses slept.", *FILLER]))
    writer.context.add_init_script(NOTE_MARKS)
    tab.keyboard.press("Control+k")
    tab.keyboard.type("narwhal runs")
    tab.get_by_role("option", name="running north").click()
    expect(tab.locator(".ProseMirror").get_by_text(passage)).to_be_in_viewport()
    expect(tab).to_have_url(f"/page/{page}")
    assert tab.evaluate("sought") == ["narwhals", "running"]

    tab.goto("/search?q=slept")
    tab.locator(".hits a").click()
    expect(tab.locator(".cm-line", has_text="walruses")).to_be_in_viewport()
    expect(tab).not_to_have_url(re.compile("find"))

    visitor = new_context().new_page()
    visitor.add_init_script(NOTE_MARKS)
    shared = writer.api.post("/api/shares", json={"thing": f"/page/{page}"}).json()["share"]["url"]
    visitor.goto(f"{shared}?find=north+(")
    expect(visitor.get_by_text(passage)).to_be_in_viewport()
    assert (visitor.evaluate("sought"), visitor.url) == (["north"], shared)
    wait_beside(visitor, lambda: not visitor.evaluate("CSS.highlights.has('sought')"))

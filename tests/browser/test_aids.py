import pytest
from playwright.sync_api import expect

from tests.support.browser import focus_end, serious_faults, wait_beside
from tests.support.documents import PNG, bullets, doc, link, node, p, text

pytestmark = pytest.mark.front_end

SELECT = """({ editor }, [first, last]) => editor.state.doc.descendants((node, at) => {
    if (!node.text?.includes(first)) return;
    const [from, to] = [first, last].map((words) => at + node.text.indexOf(words));
    editor.commands.setTextSelection({ from, to });
    editor.view.focus();
})"""


def visit(writer, page, context):
    visitor = context.new_page()
    visitor.goto(writer.api.post("/api/shares", json={"thing": f"/page/{page}"}).json()["share"]["url"])
    return visitor


def test_emoji_by_name_and_colons_that_mean_none(writer, tab):
    writer.edit(page := writer.page())
    tab.keyboard.type("Done :tad")
    expect(tab.get_by_role("option").first).to_have_text("🎉:tada:")
    plain = ["at 10:30", "note: x", "see http:smile", "well :)", "ha :D", "so :-P", "a:smile:", ":nosuchname"]
    tab.keyboard.type("\n :+1: :smile\n\n" + "\n".join(plain) + "\n:smile")
    tab.keyboard.press("Escape")
    tab.keyboard.type("\nEnd")
    assert writer.saved_blocks(page) == [*map(p, ["Done 🎉 👍 😄", *plain, ":smile", "End"])]


def test_links_open_with_a_click_and_can_still_be_selected_and_changed(writer, tab):
    other = writer.page("Other")
    outside = writer.server.url.replace("127.0.0.1", "localhost") + "/outside"
    writer.context.route(outside, lambda route: route.fulfill(body="Outside"))
    links = {"outside": outside, "part": "#part", "inside": f"/page/{other}", "script": "javascript:alert(1)"}
    page = writer.page(content=doc(*(p(text(f"{name} link", link(to))) for name, to in links.items()), "End"))
    editor = writer.edit(page)
    box = editor.get_by_text("inside link").bounding_box()
    tab.mouse.move(box["x"] + 1, box["y"] + 8)
    tab.mouse.down()
    tab.mouse.move(box["x"] + box["width"] - 1, box["y"] + 8, steps=3)
    tab.mouse.up()
    assert tab.evaluate("String(getSelection())") == "inside link"
    focus_end(tab)
    editor.get_by_text("script link").click()
    focus_end(tab)
    editor.get_by_text("part link").click()
    expect(tab).to_have_url(f"/page/{page}#part")
    focus_end(tab)
    with writer.context.expect_page() as opened:
        editor.get_by_text("outside link").click()
    expect(opened.value).to_have_url(outside)
    opened.value.close()

    focus_end(tab)
    card = tab.get_by_role("toolbar", name="Link")
    editor.get_by_text("part link").hover()
    expect(card).to_have_text("#part")
    card.get_by_label("Edit the link").click()
    tab.get_by_label("Link address").fill("#whole")
    tab.keyboard.press("Enter")
    expect(editor).to_be_focused()
    focus_end(tab)
    editor.get_by_text("outside link").hover()
    expect(card).to_have_text(outside)
    card.get_by_label("Remove the link").click()
    assert writer.saved_blocks(page)[:2] == [p("outside link"), p(text("part link", link("#whole")))]
    editor.evaluate(SELECT, ["art link", "art link"])
    tab.keyboard.press("Alt+Enter")
    expect(tab).to_have_url(f"/page/{page}#whole")
    tab.keyboard.press("Control+k")
    tab.locator("form").get_by_label("Remove the link").press("Enter")
    assert writer.saved_blocks(page)[1] == p("part link")
    editor.get_by_text("inside link").click()
    expect(tab).to_have_url(f"/page/{other}")


def test_pictures_zoom_and_code_is_copied_and_a_wide_page_is_wide_for_everyone(writer, tab, new_context):
    page = writer.page()
    picture = writer.api.post(f"/api/pages/{page}/attachments", files={"file": ("a.png", PNG)}).json()
    code = "if x:\n  y()"
    content = doc(
        "Look",
        node("imageBlock", src=picture["attachment"]["url"], alt="A lawn"),
        node("codeBlock", code, language="python"),
    )
    writer.api.patch(f"/api/pages/{page}", json={"content": content})
    editor, zoomed = writer.edit(page), tab.get_by_role("dialog", name="Picture")
    expect(editor.get_by_alt_text("A lawn")).to_have_js_property("naturalWidth", 320)
    editor.get_by_alt_text("A lawn").dblclick()
    assert zoomed.get_by_alt_text("A lawn").bounding_box()["width"] == 640
    assert serious_faults(tab) == []
    tab.keyboard.press("Escape")
    expect(zoomed).to_have_count(0)
    editor.get_by_alt_text("A lawn").hover()
    tab.get_by_label("Enlarge the picture").click()
    zoomed.get_by_label("Close").click()

    second = writer.log_in(new_context())
    writer.edit(page, second)
    tab.get_by_label("Page actions").click()
    tab.get_by_role("menuitem", name="Full width").click()
    for each in (tab, second):
        expect(each.locator(".page > .column")).to_have_css("max-width", "none")
    visitor = visit(writer, page, new_context(permissions=["clipboard-read", "clipboard-write"]))
    expect(visitor.locator(".page > .column")).to_have_css("max-width", "none")
    visitor.get_by_alt_text("A lawn").click()
    expect(visitor.get_by_role("dialog").get_by_alt_text("A lawn")).to_be_visible()
    visitor.keyboard.press("Escape")
    visitor.get_by_label("Copy the code").click()
    expect(visitor.get_by_text("Copied")).to_be_visible()
    assert visitor.evaluate("navigator.clipboard.readText()") == code


def test_code_keeps_its_indentation_and_its_colours(writer, tab):
    def task(*blocks):
        return node("taskItem", *blocks, checked=False)

    def tasks(code, *after):
        return node("taskList", task("One"), task("Two", node("codeBlock", code, language="python"), *after))

    editor = writer.edit(page := writer.page(content=doc(tasks("if a:\nb()\n\nc()\nd()"))))
    editor.evaluate(SELECT, ["()\n\nc", "d()"])
    for key in ("Tab", "Tab", "Shift+Tab"):
        tab.keyboard.press(key)
    assert writer.saved_blocks(page) == [tasks("if a:\n  b()\n\n  c()\nd()")]
    focus_end(tab)
    tab.keyboard.type("\n")
    tab.keyboard.press("Tab")
    tab.keyboard.type("pass\n\nreturn\n\n\nOut")
    written = tasks("if a:\n  b()\n\n  c()\nd()\n  pass\n\n  return", "Out")
    assert writer.saved_blocks(page) == [written]
    writer.api.patch(f"/api/pages/{page}", json={"content": doc("Someone else’s words", written)})
    expect(editor).to_contain_text("Someone else’s words")
    expect(editor.locator(".hljs-keyword")).to_have_text(["if", "pass", "return"])
    expect(tab.locator("#word-count")).to_have_text("6 words")


def test_an_empty_page_offers_templates(writer, tab):
    looks = {"icon": "🧪", "fullWidth": True, "properties": {"Status": "Draft"}}
    writer.page("Experiment", isTemplate=True, content=doc("Method"), **looks)
    editor, row = writer.edit(page := writer.page("Untitled")), tab.get_by_role("group", name="Templates")

    def stored():
        found = writer.read(page)
        return {name: found[name] for name in ("title", *looks)}

    expect(row).to_contain_text("Meeting notes")
    assert serious_faults(tab) == []
    tab.keyboard.type("x")
    expect(row).to_be_hidden()
    tab.keyboard.press("Backspace")
    row.get_by_role("button", name="Experiment").click()
    expect(editor).to_have_text("Method")
    expect(row).to_be_hidden()
    wait_beside(tab, lambda: stored() == {"title": "Experiment", **looks})
    tab.keyboard.press("Control+z")
    expect(editor).to_have_text("")
    wait_beside(
        tab, lambda: stored() == {"title": "Untitled", "icon": None, "fullWidth": False, "properties": {}}
    )
    tab.get_by_label("Page title").fill("Monday")
    row.get_by_role("button", name="Meeting notes").click()
    expect(editor.get_by_role("heading", name="Agenda")).to_be_visible()
    expect(tab.get_by_label("Page title")).to_have_text("Monday")


def test_each_block_takes_its_own_direction_and_none_is_stored(writer, tab):
    arabic, hebrew = "مرحبا بالعالم", "שלום עולם"
    blocks = [
        node("heading", f"1. {hebrew}", level=2),
        bullets(arabic, "English item"),
        node("blockquote", hebrew, node("codeBlock", "# שלום")),
        node("table", node("tableRow", *(node("tableCell", each) for each in (arabic, "Cell")))),
        p(f"Hello {arabic}"),
    ]
    editor = writer.edit(page := writer.page(hebrew, content=doc(*blocks)))
    before = writer.read(page)["content"]
    directions = "all => all.map(each => getComputedStyle(each).direction)"
    expected = ["rtl", "rtl", "rtl", "ltr", "rtl", "ltr", "rtl", "ltr"]
    shown = editor.locator("h2, ul, li, blockquote, pre, table, :scope > p")
    assert shown.evaluate_all(directions) == expected
    writer.api.patch(f"/api/pages/{page}", json={"content": doc(arabic, *before["content"])})
    expect(editor.locator("> p").first).to_have_attribute("dir", "rtl")
    assert shown.evaluate_all(directions) == ["rtl", *expected]
    focus_end(tab)
    tab.keyboard.type(f"\n{hebrew[0]}")
    expect(editor.locator("> p").last).to_have_css("direction", "rtl")
    tab.keyboard.press("Backspace")
    tab.keyboard.type("a")
    expect(editor.locator("> p").last).to_have_css("direction", "ltr")
    assert "dir" not in str(writer.saved_blocks(page))
    for label in (tab.locator("#title"), tab.locator(".sidebar .label", has_text=hebrew)):
        expect(label).to_have_css("unicode-bidi", "plaintext")

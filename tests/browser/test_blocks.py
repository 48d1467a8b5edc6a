import base64

from playwright.sync_api import expect

from tests.support.browser import serious_faults, wait_beside
from tests.support.documents import PNG, doc, node, p

SEND_FILE = """(element, [kind, name, data]) => {
    const files = new DataTransfer();
    files.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], name));
    const { x: clientX, y: clientY } = element.getBoundingClientRect();
    element.dispatchEvent(kind === "paste"
        ? new ClipboardEvent(kind, { clipboardData: files, cancelable: true })
        : new DragEvent(kind, { dataTransfer: files, clientX, clientY, cancelable: true }));
}"""


def test_callouts_and_toggles(writer, tab):
    editor = writer.edit(page := writer.page())
    tab.keyboard.type("/callout\nMind the gap\n\n/toggle\nSummary\nHidden")
    tab.get_by_label("Kind of callout").click()
    tab.get_by_role("menuitem", name="Warning").click()
    expected = [
        node("callout", "Mind the gap", emoji="⚠️", type="warning"),
        node("toggle", "Summary", "Hidden"),
    ]
    assert writer.saved_blocks(page) == expected
    tab.reload()
    expect(editor.get_by_text("Hidden")).to_be_hidden()
    editor.get_by_label("Show or hide").click()
    expect(editor.get_by_text("Hidden")).to_be_visible()


def test_maths_and_diagrams_are_drawn_and_their_libraries_load_only_then(writer, tab):
    loaded = []
    tab.on("request", lambda request: loaded.append(request.url))
    editor = writer.edit(page := writer.page())
    assert not [url for url in loaded if "katex" in url or "mermaid" in url or "math" in url]
    tab.keyboard.type("$$ ")
    tab.get_by_label("Formula in TeX").fill(r"\frac{1}{")
    expect(editor).to_contain_text("parse error")
    tab.keyboard.type("2}")
    expect(editor.locator(".katex")).to_be_visible()
    tab.keyboard.press("Escape")
    tab.keyboard.type("```mermaid ")
    tab.get_by_label("Mermaid diagram").fill("flowchart LR\n A --> B")
    expect(editor.locator("img[alt^=flowchart]")).not_to_have_js_property("naturalWidth", 0)
    assert writer.saved_blocks(page)[:2] == [
        node("mathBlock", expression=r"\frac{1}{2}"),
        node("mermaidBlock", code="flowchart LR\n A --> B"),
    ]


def test_mentions_by_at_and_by_brackets(writer, tab):
    other = writer.page("Harbour log", icon="⚓")
    editor = writer.edit(page := writer.page())
    for trigger in ("@harb", "[[our l"):
        tab.keyboard.type(trigger)
        tab.get_by_role("option", name="Harbour log").wait_for()
        count = editor.locator(".mention").count()
        tab.keyboard.press("Enter")
        expect(editor.locator(".mention")).to_have_count(count + 1)
    mention = node("pageMention", pageId=other, pageTitle="Harbour log", pageIcon="⚓")
    assert writer.saved_blocks(page) == [p(mention, " ", mention, " ")]
    editor.locator(".mention").first.click()
    tab.wait_for_url(f"**/page/{other}")


def test_files_are_picked_pasted_and_dropped(writer, tab):
    editor = writer.edit(page := writer.page())
    with tab.expect_file_chooser() as chooser:
        tab.keyboard.type("/image\n")
    chooser.value.set_files({"name": "hill.png", "mimeType": "image/png", "buffer": PNG})
    expect(editor.locator("figure img")).to_have_js_property("naturalWidth", 320)
    tab.get_by_label("Caption").fill("A hill")
    for kind in ("paste", "drop"):
        editor.evaluate(SEND_FILE, [kind, f"{kind}.txt", base64.b64encode(b"notes").decode()])
        expect(editor.get_by_role("link", name=f"{kind}.txt")).to_be_visible()
    assert serious_faults(tab) == []
    blocks = [block["attrs"] for block in writer.saved_blocks(page) if "attrs" in block]
    assert sorted(attrs.get("caption") or attrs["filename"] for attrs in blocks) == [
        "A hill",
        "drop.txt",
        "paste.txt",
    ]
    assert [writer.api.get(attrs["url"]).content for attrs in blocks if "url" in attrs] == [b"notes"] * 2


def test_an_upload_shows_progress_and_a_failed_one_can_be_retried(writer, tab):
    editor, held = writer.edit(writer.page()), []
    tab.route("**/attachments", lambda route: held.append(route), times=1)
    editor.evaluate(SEND_FILE, ["paste", "hill.png", base64.b64encode(PNG).decode()])
    expect(editor.get_by_role("progressbar")).to_be_visible()
    wait_beside(tab, lambda: held)[0].abort()
    tab.get_by_role("button", name="Retry").click()
    expect(editor.locator("figure img")).to_be_visible()
    expect(editor.get_by_role("progressbar")).to_have_count(0)


def test_outline_word_count_focus_mode_and_print(writer, tab):
    tab.set_viewport_size({"width": 1440, "height": 800})
    blocks = [
        node("heading", "Start", level=1),
        *["it’s well-known, 日本"] * 60,
        node("toggle", "Outer", "Inner"),
        node("heading", "End", level=2),
    ]
    editor = writer.edit(writer.page(content=doc(*blocks)))
    expect(tab.locator("#word-count")).to_have_text("244 words")
    tab.get_by_role("navigation", name="Outline").get_by_text("End").click()
    expect(editor.locator("h2")).to_be_in_viewport()
    tab.keyboard.press("Control+Shift+F")
    expect(tab.locator("#sidebar")).to_be_hidden()
    tab.keyboard.press("Escape")
    expect(tab.locator("#sidebar")).to_be_visible()
    tab.emulate_media(media="print")
    expect(tab.locator("#sidebar")).to_be_hidden()
    expect(editor.get_by_text("Inner")).to_be_visible()


def test_hostile_attributes_stay_inert_in_the_editor(writer, tab):
    script, markup = "javascript:alert(1)", "<img src=x onerror=alert(1)>"
    editor = writer.edit(
        writer.page(
            content=doc(
                node("fileBlock", url=script, filename=markup),
                node("imageBlock", src=script, caption=markup, width={"a": 1}),
                node("callout", "x", emoji=markup, type=5),
                node("mathBlock", expression=rf"\href{{{script}}}{{x}}"),
                node("mermaidBlock", code=f'flowchart LR\n A["{markup}"]\n click A "{script}"'),
                p(node("pageMention", pageId="../api", pageTitle=markup)),
            )
        )
    )
    expect(editor.locator("img[alt^=flowchart]")).to_be_visible()
    expect(editor.locator(".katex")).to_be_visible()
    assert tab.locator('[href^="javascript"], [src^="javascript"], [onerror]').count() == 0

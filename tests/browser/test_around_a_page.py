from pathlib import Path

from playwright.sync_api import expect

from tests.support.browser import focus_end, saved, serious_faults
from tests.support.documents import PNG, doc, node
from tests.support.server import wait_for


def from_menu(tab, choice):
    tab.get_by_label("Page actions").click()
    tab.get_by_role("menuitem", name=choice).click()


def test_a_scripts_change_shows_while_typing_goes_on(server, writer, tab):
    editor, script = (
        writer.edit(page := writer.page(content=doc("first", "mine"))),
        server.script_of(writer.api),
    )
    url = f"/api/v1/pages/{page}"
    script.patch(url, json={"markdown": "FIRST\n\nmine", "icon": "🤖"})
    expect(editor.locator("p")).to_have_text(["FIRST", "mine"])
    expect(tab.locator("#page-icon")).to_have_text("🤖")
    tab.keyboard.type(" one")
    script.patch(url, json={"markdown": "FIRST\n\nscript\n\nmine", "base_revision": 2})
    tab.keyboard.type(" two")
    expect(editor.locator("p")).to_have_text(["FIRST", "script", "mine one two"])
    script.post("/api/pages", json={"title": "From afar"})
    expect(tab.locator("#page-tree")).to_contain_text("From afar")
    saved(tab)
    script.delete(url)
    expect(tab.get_by_text("This page is in the trash")).to_be_visible()
    expect(editor).to_have_attribute("contenteditable", "false")


def test_a_version_is_saved_compared_and_restored(writer, tab):
    editor = writer.edit(writer.page(content=doc("a calm sea")))
    from_menu(tab, "Save a version")
    tab.keyboard.type("Before the storm\n")
    expect(tab.get_by_text("Version saved")).to_be_visible()
    focus_end(tab)
    tab.keyboard.type(" turned rough")
    from_menu(tab, "History")
    expect(tab.locator(".versions")).to_contain_text("Before the storm")
    expect(tab.locator(".diff ins")).to_have_text(" turned rough")
    assert serious_faults(tab) == []
    tab.get_by_role("button", name="Restore").click()
    expect(editor).to_have_text("a calm sea")


def test_a_visitor_unlocks_reads_and_edits_a_shared_page(writer, tab, new_context):
    page = writer.page("Letter")
    image = writer.api.post(f"/api/pages/{page}/attachments", files={"file": ("a.png", PNG)}).json()[
        "attachment"
    ]["url"]
    writer.api.patch(
        f"/api/pages/{page}",
        json={"content": doc(node("imageBlock", src=image), node("mathBlock", expression="x"), "Dear all")},
    )
    editor = writer.edit(page)
    tab.get_by_role("button", name="Share").click()
    tab.get_by_role("button", name="Create a link").click()
    tab.get_by_label("Password").fill("sesame")
    tab.keyboard.press("Enter")
    expect(tab.get_by_placeholder("A password is set")).to_be_visible()
    assert serious_faults(tab) == []

    visitor = new_context().new_page()
    visitor.goto(tab.locator("#share-link").inner_text())
    visitor.get_by_label("Password").fill("sesame")
    visitor.keyboard.press("Enter")
    expect(visitor.locator("figure img")).to_have_js_property("naturalWidth", 320)
    expect(visitor.locator(".katex")).to_be_visible()
    assert serious_faults(visitor) == []

    tab.get_by_label("Anyone with the link can").select_option("Read and edit")
    wait_for(lambda: writer.api.get(f"/api/pages/{page}/share").json()["share"]["allowEditing"])
    visitor.reload()
    focus_end(visitor)
    visitor.keyboard.type(", hello")
    expect(editor).to_contain_text("Dear all, hello")

    tab.get_by_role("button", name="Stop sharing").click()
    tab.get_by_role("dialog", name="Stop sharing?").get_by_role("button", name="Stop sharing").click()
    expect(tab.get_by_role("button", name="Create a link")).to_be_visible()
    assert visitor.reload().status == 404


def test_tags_properties_cover_and_favourite(writer, tab):
    writer.edit(page := writer.page("Trip", properties={"nights": 2, "who": ["a", "b"]}))
    tab.get_by_role("button", name="Add tag").click()
    tab.get_by_label("Find or make a tag").last.fill("travel")
    tab.keyboard.press("Enter")
    expect(tab.locator(".tags")).to_contain_text("travel")
    tab.get_by_role("button", name="Add property").click()
    tab.keyboard.type("Where\n")
    expect(tab.get_by_label("Where", exact=True)).to_be_focused()
    tab.keyboard.type("Lisbon\n")
    tab.get_by_label("nights", exact=True).fill("3")
    tab.keyboard.press("Enter")
    wait_for(lambda: writer.read(page)["properties"] == {"nights": 3, "who": ["a", "b"], "Where": "Lisbon"})
    tab.get_by_role("button", name="Add cover").click()
    with tab.expect_file_chooser() as chooser:
        tab.get_by_role("button", name="Upload").click()
    chooser.value.set_files({"name": "hill.png", "mimeType": "image/png", "buffer": PNG})
    expect(tab.locator("img.cover")).to_have_js_property("naturalWidth", 320)
    tab.get_by_role("button", name="Favourite").click()
    expect(tab.locator("#favorites")).to_contain_text("Trip")
    assert serious_faults(tab) == []

    tab.get_by_role("link", name="travel").click()
    expect(tab.locator("main .rows")).to_contain_text("Trip")
    tab.get_by_role("button", name="Edit").click()
    tab.keyboard.type("journeys\n")
    expect(tab.get_by_role("heading", name="journeys")).to_be_visible()
    tab.goto("/")
    expect(tab.locator(".cards")).to_contain_text("Trip")


def test_templates_duplicates_and_exports(writer, tab):
    tab.goto("/templates")
    tab.get_by_role("button", name="Meeting notes").click()
    expect(tab.locator(".ProseMirror")).to_contain_text("Agenda")
    from_menu(tab, "Make it a template")
    with tab.expect_navigation():
        tab.get_by_role("button", name="Use it").click()
    expect(tab.get_by_text("This page is a template")).to_have_count(0)
    focus_end(tab)
    tab.keyboard.type(" just typed")
    from_menu(tab, "Duplicate")
    expect(tab.locator("#title")).to_have_text("Meeting notes (copy)")
    with tab.expect_download() as download:
        from_menu(tab, "Export as Markdown")
    assert download.value.suggested_filename == "Meeting notes (copy).md"
    assert "just typed" in Path(download.value.path()).read_text()


def test_the_inbox_is_live_and_its_actions_work(writer, tab):
    tab.goto("/inbox")
    expect(tab.get_by_text("You are up to date")).to_be_visible()
    tab.wait_for_timeout(300)
    for title in ("Backup done", "Review me"):
        writer.api.post("/api/notifications", json={"title": title, "linkUrl": "/tags"})
    badge = tab.locator("#inbox-link .badge")
    expect(badge).to_have_text("2")
    assert serious_faults(tab) == []
    tab.locator(".note", has_text="Review me").get_by_label("Snooze").click()
    tab.get_by_role("menuitem", name="Until tomorrow").click()
    expect(tab.locator(".note")).to_have_count(1)
    tab.get_by_label("Archive", exact=True).click()
    expect(badge).to_have_count(0)
    tab.locator(".toast", has_text="Archived").get_by_role("button").click()
    expect(badge).to_have_text("1")
    tab.get_by_role("link", name="Open the link").click()
    wait_for(lambda: writer.api.get("/api/notifications").json()["unreadCount"] == 0)


def test_the_tour_is_offered_until_it_is_taken(writer, tab):
    tab.goto("/")
    tab.get_by_role("button", name="Take the tour").click()
    for _ in range(4):
        tab.get_by_role("button", name="Next").click()
    tab.get_by_role("button", name="Finish").click()
    expect(tab.get_by_text("Welcome to Scrivenry")).to_have_count(0)
    assert writer.api.get("/api/user/tour").json() == {"hasSeenTour": True}

from playwright.sync_api import expect

from tests.support.browser import serious_faults


def row(tab, title):
    return tab.locator(".tree-row", has=tab.get_by_text(title, exact=True))


def pick(tab, title, choice):
    row(tab, title).hover()
    row(tab, title).get_by_label("Actions").click()
    tab.get_by_role("menuitem", name=choice).click()


def test_dragging_nests_and_reorders_and_can_be_undone(writer, tab):
    a, b, c = (writer.page(title) for title in "ABC")
    tab.goto("/")
    row(tab, "B").drag_to(row(tab, "A"))
    expect(tab.get_by_text("Page moved")).to_be_visible()
    assert writer.read(b)["parentId"] == a
    tab.get_by_role("button", name="Undo").click()
    expect(tab.locator(f'#page-tree > [data-id="{b}"]')).to_be_visible()
    row(tab, "C").drag_to(row(tab, "A"), target_position={"x": 60, "y": 2})
    expect(tab.get_by_text("Page moved")).to_be_visible()
    assert [page["id"] for page in writer.api.get("/api/pages?parent_id=null").json()["pages"]][-3:] == [
        c,
        a,
        b,
    ]


def test_a_refused_move_is_taken_back_with_the_servers_message(writer, tab):
    a, b = writer.page("A"), writer.page("B")
    tab.route("**/api/events*", lambda route: route.abort())  # So that the tab's tree goes stale.
    tab.goto("/")
    writer.api.post("/api/pages/move", json={"pageId": a, "newParentId": b})
    row(tab, "B").drag_to(row(tab, "A"))
    expect(tab.get_by_text("cannot be moved into itself")).to_be_visible()
    expect(tab.locator(f'#page-tree > [data-id="{b}"]')).to_be_visible()


def test_the_menu_moves_and_renames_without_dragging(writer, tab):
    a, b = writer.page("Alpha"), writer.page("Beta")
    tab.goto("/")
    pick(tab, "Beta", "Move to…")
    tab.keyboard.type("alp\n")
    expect(tab.locator(f'[data-id="{a}"] [data-id="{b}"]')).to_be_visible()
    pick(tab, "Beta", "Rename")
    tab.keyboard.type("<b>Gamma\n")
    expect(row(tab, "<b>Gamma")).to_be_visible()


def test_rows_load_when_opened_and_stay_open(writer, tab):
    writer.page("Inner", parentId=writer.page("Outer"))
    tab.goto("/trash")
    expect(row(tab, "Inner")).to_have_count(0)
    row(tab, "Outer").get_by_label("Subpages").click()
    expect(row(tab, "Inner")).to_be_visible()
    tab.reload()
    expect(row(tab, "Inner")).to_be_visible()


def test_trash_undo_restore_and_delete_forever(writer, tab):
    writer.edit(page := writer.page("Doomed"))
    tab.keyboard.type("last words")
    pick(tab, "Doomed", "Move to trash")
    tab.get_by_role("button", name="Undo").click()
    expect(tab.locator(".ProseMirror")).to_have_text("last words")
    writer.api.delete(f"/api/pages/{page}")
    tab.goto("/trash")
    tab.get_by_role("button", name="Restore").click()
    pick(tab, "Doomed", "Move to trash")
    tab.get_by_label("Delete for good").click()
    tab.get_by_role("dialog").get_by_role("button", name="Delete for good").click()
    expect(tab.get_by_text("The trash is empty")).to_be_visible()
    assert writer.api.get(f"/api/pages/{page}?trash=true").status_code == 404


def test_the_palette_finds_pages_and_runs_commands(writer, tab):
    page = writer.page("Harbour log")
    tab.goto("/trash")
    tab.keyboard.press("?")
    expect(tab.get_by_role("dialog", name="Keyboard shortcuts")).to_be_visible()
    tab.keyboard.press("Escape")
    tab.keyboard.press("Control+k")
    expect(tab.get_by_role("option", name="Harbour log")).to_be_visible()
    assert serious_faults(tab) == []
    tab.keyboard.type("dark\n")
    expect(tab.locator("html")).to_have_attribute("data-theme", "dark")
    tab.keyboard.press("Control+k")
    tab.keyboard.type("harb\n")
    tab.wait_for_url(f"**/page/{page}")

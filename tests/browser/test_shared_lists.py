import pytest
from playwright.sync_api import expect

from tests.support.browser import Writer, saved, serious_faults, wait_beside
from tests.support.list_screen import cell, new_list, press, share, show_as, stored
from tests.support.lists import column

FIELDS = [column("name"), column("note"), column("state", "select", "Open", "Done")]
ROWS = [{"name": "Rope", "state": "Open"}, {"name": "Harpoon", "note": "Sharp", "state": "Done"}]


@pytest.fixture
def url(writer):
    return new_list(writer, ROWS, schema={"fields": FIELDS})


@pytest.fixture
def guest(server, new_context):
    return Writer(server, new_context(), "Guest")


def test_two_people_edit_one_row_and_a_delete_is_undone(writer, tab, url, guest):
    guest.tab.goto(share(writer, url, guest, "editor"))
    cell(guest.tab, "Sharp").click()
    guest.tab.keyboard.type("Blunt")
    cell(tab, "Harpoon").click()
    tab.keyboard.type("Lance\n")
    expect(cell(guest.tab, "Lance")).to_be_visible()
    press(guest.tab, "Enter")
    expect(cell(tab, "Blunt")).to_be_visible()
    both = [ROWS[0], {"name": "Lance", "note": "Blunt", "state": "Done"}]
    assert stored(writer, url) == both

    cell(tab, "Rope").click(button="right")
    tab.get_by_role("menuitem", name="Move 1 row to trash").click()
    expect(cell(guest.tab, "Rope")).to_have_count(0)
    tab.get_by_role("button", name="Undo").click()
    for each in (tab, guest.tab):
        expect(cell(each, "Rope")).to_be_visible()

    saved(tab)
    tab.get_by_label("List actions").click()
    tab.get_by_role("menuitem", name="Move to trash").click()
    expect(guest.tab.get_by_text("An owner of it can restore it")).to_be_visible()
    tab.get_by_role("button", name="Undo").click()
    expect(cell(tab, "Lance")).to_be_visible()
    assert stored(writer, url) == both


def test_undo_is_offered_when_the_news_of_a_delete_comes_before_its_reply(writer, tab, url):
    expect(cell(tab, "Rope")).to_be_visible()
    writer.api.post(f"{url}/data", json={"data": {"name": "Live"}}).raise_for_status()
    expect(cell(tab, "Live")).to_be_visible()  # So the tab is listening for news.
    held = []
    tab.route(
        f"**{url}",
        lambda route: (
            held.append((route, route.fetch())) if route.request.method == "DELETE" else route.fallback()
        ),
    )
    tab.get_by_label("List actions").click()
    with tab.expect_response(lambda reply: reply.url.endswith(url) and reply.status == 404) as news:
        tab.get_by_role("menuitem", name="Move to trash").click()
    news.value.finished()
    route, reply = wait_beside(tab, lambda: held)[0]
    route.fulfill(response=reply)
    tab.get_by_role("button", name="Undo").click()
    expect(cell(tab, "Rope")).to_be_visible()


def test_a_change_of_columns_undoes_neither_the_one_before_nor_a_colleagues(writer, tab, url):
    def menu(name, item):
        tab.get_by_role("columnheader", name=name, exact=True).click()
        tab.get_by_role("menuitem", name=item).click()

    headings, held = tab.locator("[role=columnheader][draggable]"), []
    tab.route(
        f"**{url}", lambda route: held.append(route) if route.request.method == "PUT" else route.fallback()
    )
    menu("Name", "Rename")
    tab.keyboard.type("Tool\n")
    wait_beside(tab, lambda: held)
    menu("Note", "Delete the column")
    tab.unroute(f"**{url}")
    expect(tab.get_by_role("dialog")).to_contain_text("1 value in “Note” will go to the trash")

    fields = writer.api.get(url).json()["data"]["schema"]["fields"]
    writer.api.put(url, json={"schema": {"fields": [*fields, column("price")]}}).raise_for_status()
    writer.api.post(f"{url}/data", json={"data": {"price": "Dear"}}).raise_for_status()
    expect(headings).to_have_count(4)
    tab.get_by_role("button", name="Go ahead").click()
    expect(headings).to_have_text(["Tool", "State", "Price"])
    assert stored(writer, url)[-1] == {"price": "Dear"}


def test_words_that_someone_else_has_written_meanwhile_are_not_typed_over(writer, tab, url, guest):
    guest.tab.goto(share(writer, url, guest, "editor"))
    for each, words in ((guest.tab, "Blunt"), (tab, "Rusty\n")):
        cell(each, "Sharp").click()
        each.keyboard.type(words)
    expect(cell(guest.tab, "Rusty")).to_be_attached()
    press(guest.tab, "Enter")
    expect(guest.tab.locator(".unsaved-rows")).to_contain_text("Blunt")
    expect(guest.tab.locator(".unsaved-rows")).to_contain_text("meanwhile changed “Note” to 'Rusty'")
    assert stored(writer, url)[1]["note"] == "Rusty"
    guest.tab.get_by_role("button", name="Open", exact=True).click()
    guest.tab.get_by_role("button", name="Save").click()
    expect(cell(tab, "Blunt")).to_be_visible()

    cell(guest.tab, "Rope").click()
    guest.tab.keyboard.type("Cord")
    cell(tab, "Rope").click(button="right")
    tab.get_by_role("menuitem", name="Move 1 row to trash").click()
    expect(cell(guest.tab, "Rope")).to_have_count(0)
    press(guest.tab, "Enter")
    for each in (guest.tab, tab):
        expect(cell(each, "Cord")).to_be_visible()


def test_ones_own_waiting_edits_of_a_cell_do_not_clash(writer, tab, url):
    cell(tab, "Sharp").click()
    writer.context.set_offline(True)
    for words in ("One", "Two"):
        tab.keyboard.type(f"{words}\n")
        press(tab, "ArrowUp")
    writer.context.set_offline(False)
    saved(tab)
    assert stored(writer, url)[1]["note"] == "Two"


def test_what_was_typed_as_access_ended_is_offered_back_and_replaces_nothing_later(writer, tab, url, guest):
    guest.tab.goto(address := share(writer, url, guest, "editor"))
    cell(guest.tab, "Sharp").click()
    guest.tab.keyboard.type("Half a sent")
    grants = writer.api.get(f"/api/access?thing={address}").json()["access"]["grants"]
    with guest.tab.expect_navigation():
        writer.api.delete(f"/api/access/{grants[-1]['id']}").raise_for_status()
    guest.tab.goto("/")
    expect(guest.tab.get_by_text("“Half a sent” was not saved")).to_be_visible()
    cell(tab, "Sharp").click()
    tab.keyboard.type("Due on Monday\n")
    saved(tab)
    guest.tab.goto(share(writer, url, guest, "editor"))
    expect(guest.tab.locator(".unsaved-rows")).to_contain_text("Half a sent")
    assert stored(writer, url)[1]["note"] == "Due on Monday"


def test_a_viewer_sorts_and_reads_and_is_offered_no_change(writer, url, guest):
    tab, writes = guest.tab, []
    tab.on("request", lambda sent: sent.method != "GET" and "/api/lists" in sent.url and writes.append(sent))
    tab.goto(address := share(writer, url, guest, "viewer"))
    cell(tab, "Rope").click()
    press(tab, "x", "Delete", "Enter")
    expect(tab.get_by_role("group", name="Cells").get_by_role("group")).to_have_text(
        ["Rope", "Empty", "Open"]
    )
    assert serious_faults(tab) == []
    press(tab, "Escape")
    tab.get_by_role("columnheader", name="Name").get_by_role("button").click()
    own = ["Filter…", "Group by this", "Total…", "Unfreeze", "Hide in this view"]
    expect(tab.get_by_role("menuitem")).to_have_text(["Sort ascending", "Sort descending", *own])
    tab.get_by_role("menuitem", name="Sort ascending").click()
    expect(tab.get_by_role("rowheader")).to_have_text(["1", "2"])
    expect(tab.get_by_role("gridcell").first).to_have_text("Harpoon")
    tab.get_by_label("List actions").click()
    expect(tab.get_by_role("menuitem")).to_have_text(["Export as CSV", "Export as Excel"])
    press(tab, "Escape")
    show_as(tab, "board")
    expect(tab.locator(".list-view").get_by_role("button")).to_have_text(["Rope", "Harpoon"])
    tab.get_by_role("button", name="Reset").click()
    expect(tab.get_by_role("gridcell").first).to_have_text("Rope")
    assert writes == []

    share(writer, url, guest, "editor")
    expect(tab.get_by_role("button", name="Add row")).to_be_visible()
    grants = writer.api.get(f"/api/access?thing={address}").json()["access"]["grants"]
    writer.api.delete(f"/api/access/{next(each['id'] for each in grants if each['role'] == 'editor')}")
    expect(tab.locator(".list-view")).to_have_count(0)

"""A row beside its list, and a list's view in a page."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import Writer, paste, saved, serious_faults
from tests.support.documents import doc, node
from tests.support.list_screen import cell, new_list, press, share, stored
from tests.support.lists import column
from tests.support.server import wait_for

pytestmark = pytest.mark.front_end

FIELDS = [
    column("name"),
    column("note"),
    column("price", "number", format={"style": "currency", "symbol": "£"}),
]
ROWS = [{"name": "Rope", "price": 3}, {"name": "Harpoon", "note": "Sharp"}]


@pytest.fixture
def url(writer):
    return new_list(writer, ROWS, title="Stores", schema={"fields": FIELDS})


@pytest.fixture
def guest(server, new_context):
    return Writer(server, new_context(), "Guest")


def screen_of(url):
    return url.replace("/api/lists", "/list")


def rows(writer, url):
    return writer.api.get(f"{url}/data").json()["rows"]


def open_row(tab, url, row):
    tab.goto(f"{screen_of(url)}?row={row['id']}")
    return panel_in(tab)


def panel_in(tab):
    return tab.get_by_role("complementary", name="Row", exact=True)


def test_cells_save_as_typed_follow_others_and_are_restored_from_the_history(writer, tab, url):
    rope, harpoon = rows(writer, url)
    panel = open_row(tab, url, rope)
    expect(panel.get_by_label("Price")).to_have_value("£3")
    panel.get_by_label("Note").press_sequentially("Forty ")
    expect(cell(tab, "Forty")).to_be_visible()
    writer.api.patch(f"{url}/data/{rope['id']}", json={"data": {"price": 9}}).raise_for_status()
    expect(panel.get_by_label("Price")).to_have_value("£9")
    tab.keyboard.type("fathoms")
    assert stored(writer, url)[0] == {"name": "Rope", "note": "Forty fathoms", "price": 9}

    panel.get_by_role("button", name="History", exact=True).click()
    panel.get_by_role("button", name="Restore Price to £3.00").click()
    expect(panel.get_by_label("Price", exact=True)).to_have_value("£3")
    assert serious_faults(tab) == []

    panel.get_by_label("Price", exact=True).fill("dear")
    panel.get_by_role("button", name="Next row").click()
    expect(panel.get_by_role("heading", name="Harpoon")).to_be_visible()
    expect(tab).to_have_url(re.compile(harpoon["id"]))
    expect(tab.locator(".unsaved-rows")).to_contain_text("Price: dear")
    press(tab, "Escape")
    expect(panel).to_have_count(0)
    assert ("row=" in tab.url, [row.get("pageId") for row in rows(writer, url)]) == (False, [None, None])


def test_typing_replaces_no_words_that_someone_else_has_just_written(writer, tab, url):
    harpoon = rows(writer, url)[1]
    panel = open_row(tab, url, harpoon)
    tab.clock.install()
    tab.clock.pause_at(tab.evaluate("Date.now() / 1000 + 1"))
    panel.get_by_label("Note").fill("Mine")
    writer.api.patch(f"{url}/data/{harpoon['id']}", json={"data": {"note": "Theirs", "price": 5}})
    expect(panel.get_by_label("Price")).to_have_value("£5")
    tab.clock.resume()
    expect(tab.locator(".toast")).to_contain_text("Theirs")
    expect(panel.get_by_label("Note")).to_have_value("Mine")
    panel.get_by_label("Note").fill("Mine, after all")
    assert stored(writer, url)[1]["note"] == "Mine, after all"


def test_the_first_typing_makes_the_page_in_which_two_then_write_and_comment(writer, tab, url, guest):
    share(writer, screen_of(url), guest, "editor")
    rope = rows(writer, url)[0]
    own, theirs = (open_row(each, url, rope) for each in (tab, guest.tab))
    texts = [panel.get_by_role("textbox", name="Row text") for panel in (own, theirs)]
    expect(texts[1]).to_be_visible()
    texts[0].press_sequentially("Tarred hemp")
    expect(texts[1]).to_have_text("Tarred hemp")
    texts[1].press("Control+End")
    guest.tab.keyboard.type(", laid right\nForty fathoms")
    theirs.get_by_role("button", name="Next row").click()
    expect(texts[0]).to_contain_text("Forty fathoms")
    page = rows(writer, url)[0]["pageId"]
    wait_for(lambda: writer.lines(page) == ["Tarred hemp, laid right", "Forty fathoms"])

    own.get_by_label("Add a comment").fill("Is it enough?")
    press(tab, "Control+Enter")
    guest.tab.goto(f"/page/{page}")
    expect(theirs.locator(".thread")).to_contain_text("Is it enough?")

    cell(tab, "Rope").click(button="right")
    tab.get_by_role("menuitem", name="Duplicate 1 row").click()
    copy = wait_for(lambda: rows(writer, url)[1].get("pageId"))
    wait_for(lambda: writer.lines(copy) == writer.lines(page))


def test_text_typed_before_there_is_a_page_outlasts_an_outage_and_a_reload(writer, tab, url):
    panel = open_row(tab, url, rows(writer, url)[0])
    tab.route("**/data/*/page", lambda route: route.abort())
    panel.get_by_role("textbox", name="Row text").press_sequentially("Tarred hemp")
    expect(tab.locator("#save-status")).to_have_text("Offline, kept on this device")
    tab.reload()
    expect(panel.get_by_role("textbox", name="Row text")).to_have_text("Tarred hemp")
    tab.unroute("**/data/*/page")
    saved(tab)
    assert writer.lines(rows(writer, url)[0]["pageId"]) == ["Tarred hemp"]


def test_a_view_is_put_in_a_page_edited_there_printed_and_hidden_from_who_cannot_open_it(
    writer, tab, url, guest
):
    page, list_id = writer.page("Week", content=doc("Plan")), url.rpartition("/")[2]
    share(writer, f"/page/{page}", guest, "viewer")
    writer.edit(page)
    tab.keyboard.type("\n/view of\n")
    tab.get_by_role("option", name="Stores").click()
    cell(tab, "Sharp").click()
    tab.keyboard.type("Blunt\n")
    press(tab, "ArrowUp", "Control+a", "Control+c", "Escape")
    assert stored(writer, url)[1]["note"] == "Blunt"
    blocks = writer.saved_blocks(page)
    assert (blocks[1], writer.lines(page)[0]) == (node("listView", listId=list_id, viewId=list_id), "Plan")
    assert serious_faults(tab) == []
    tab.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(tab.locator(".printed-view td")).to_have_text(["Rope", "", "£3.00", "Harpoon", "Blunt", ""])

    guest.tab.goto(f"/page/{page}")
    expect(guest.tab.locator("#editor")).to_contain_text("not shared with you")
    assert "Stores" not in guest.tab.content()
    tab.get_by_role("button", name="Share", exact=True).last.click()
    cell(guest.tab, "Blunt").dblclick()
    expect(panel_in(guest.tab).get_by_role("group", name="Note")).to_have_text("Blunt")


def test_a_pasted_views_address_shows_it_and_its_rows_open_beside_the_page(writer, tab, url, server):
    view = writer.api.post(f"{url}/views", json={"name": "Cards", "layout": "table"}).json()["data"]["id"]
    page = writer.page()
    writer.edit(page)
    paste(tab, plain=f"{server.url}/view/{view}")
    expect(cell(tab, "Rope")).to_be_visible()
    press(tab, "ArrowUp", "Enter")
    expect(tab.locator(".grid")).to_be_focused()
    press(tab, "Control+Enter")
    panel_in(tab).get_by_role("textbox", name="Row text").press_sequentially("Tarred")
    saved(tab)
    assert writer.lines(rows(writer, url)[0]["pageId"]) == ["Tarred"]
    tab.go_back()
    expect(panel_in(tab)).to_have_count(0)

    tab.locator("#editor .ProseMirror > p").last.click()
    paste(tab, plain=server.url + screen_of(url))
    expect(cell(tab, "Rope")).to_have_count(2)
    list_id = url.rpartition("/")[2]
    views = [block for block in writer.saved_blocks(page) if block["type"] == "listView"]
    assert views == [node("listView", listId=list_id, viewId=each) for each in (view, list_id)]

    writer.api.put(url, json={"schema": {"fields": [*FIELDS, column("due", "date")]}}).raise_for_status()
    writer.api.patch(f"{url}/views/{view}", json={"layout": "calendar"}).raise_for_status()
    expect(tab.locator(".month-day").last).to_be_visible()
    assert tab.locator(".month").evaluate("month => month.scrollHeight <= month.clientHeight")


def test_back_closes_a_run_of_rows_and_a_closed_row_leaves_no_step_behind(writer, tab, url):
    writer.api.post(f"{url}/views", json={"name": "Other"}).raise_for_status()
    tab.goto("/lists")
    tab.goto(screen_of(url))
    panel, shown = panel_in(tab), tab.locator(".view-tab [aria-current]")
    cell(tab, "Rope").click()
    press(tab, "Control+Enter")
    panel.get_by_role("heading", name="Rope").click(force=True)
    expect(panel.get_by_label("Name")).to_be_focused()
    panel.get_by_role("button", name="Next row").click()
    expect(panel.get_by_label("Name")).to_have_value("Harpoon")
    expect(panel.locator(".field").first).to_have_css("opacity", "0")
    tab.go_back()
    expect(panel).to_have_count(0)
    tab.go_forward()
    expect(panel.get_by_label("Name")).to_have_value("Harpoon")

    tab.get_by_role("link", name="Other").click()
    tab.go_back()
    expect(panel).to_have_count(0)
    expect(shown).to_have_text("Other")
    cell(tab, "Rope").click()
    press(tab, "Control+Enter", "Escape", "Control+Enter")
    expect(tab).to_have_url(re.compile("row="))
    press(tab, "Escape")
    wait_for(lambda: tab.evaluate("history.state === null"))
    tab.go_back()
    expect(shown).to_have_text("Table")
    tab.go_back()
    expect(tab).to_have_url("/lists")

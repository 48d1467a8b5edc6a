"""Nothing typed is thrown away by a click outside, Escape, Back or a reload."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import saved, serious_faults
from tests.support.list_screen import new_list, press, stored
from tests.support.lists import column
from tests.support.server import wait_for

pytestmark = pytest.mark.front_end

COLUMNS = [
    column("name"),
    column("count", "number"),
    column("due", "date"),
    column("state", "select", "Open"),
]
NOT_SAVED = "Not saved, kept on this device"


def kite(writer):
    url = new_list(writer, [{"name": "Kite"}], schema={"fields": COLUMNS})
    writer.tab.get_by_role("gridcell", name="Kite").click()
    return url


def click_outside(tab):
    tab.mouse.click(5, 5)


def closed(tab):
    expect(tab.get_by_role("dialog")).to_have_count(0)


def open_row(tab):
    return tab.get_by_role("complementary", name="Row", exact=True)


def test_leaving_a_row_saves_it_and_each_change_can_be_undone(writer, tab):
    url = kite(writer)
    for text, leave in (
        ("Reloaded", lambda tab: tab.reload()),
        ("Escaped", lambda tab: press(tab, "Escape")),
    ):
        press(tab, "Control+Enter")
        open_row(tab).get_by_label("Name").fill(text)
        leave(tab)
        tab.get_by_role("gridcell", name=text).click()
        assert stored(writer, url) == [{"name": text}]
    expect(open_row(tab)).to_have_count(0)
    press(tab, "Control+z")
    assert stored(writer, url) == [{"name": "Reloaded"}]


def test_a_rows_cell_that_is_refused_says_why_and_outlasts_back(writer, tab):
    url = kite(writer)
    press(tab, "Control+Enter")
    open_row(tab).get_by_label("Name").fill("A long thought")
    open_row(tab).get_by_label("Count", exact=True).fill("many")
    press(tab, "Escape")
    expect(tab.locator(".toast")).to_contain_text("cannot hold 'many'")
    expect(tab.locator("#save-status")).to_have_text(NOT_SAVED)
    tab.goto("/lists")
    tab.go_back()
    expect(tab.locator(".unsaved-rows")).to_contain_text("Count: many")
    assert serious_faults(tab) == []
    tab.get_by_role("button", name="Discard").click()
    expect(tab.locator(".unsaved-rows")).to_be_hidden()
    tab.get_by_role("button", name="Undo", exact=True).click()
    tab.get_by_role("button", name="Open", exact=True).click()
    expect(open_row(tab).get_by_label("Count", exact=True)).to_have_value("many")
    open_row(tab).get_by_label("Count", exact=True).fill("12")
    press(tab, "Enter")
    assert stored(writer, url) == [{"name": "A long thought", "count": 12}]
    expect(tab.locator(".unsaved-rows")).to_be_hidden()


def test_a_new_row_that_lacks_a_required_value_outlasts_a_reload(writer, tab):
    url = new_list(writer, schema={"fields": [column("name", required=True), column("notes", "textarea")]})
    tab.locator(".grid").press("Control+Enter")
    tab.get_by_label("Notes").fill("Two\nlines")
    click_outside(tab)
    expect(tab.get_by_label("Name")).to_be_focused()
    tab.reload()
    tab.get_by_role("button", name="Open", exact=True).click()
    tab.get_by_label("Name").fill("Kite")
    click_outside(tab)
    closed(tab)
    assert stored(writer, url) == [{"name": "Kite", "notes": "Two\nlines"}]


def test_a_cell_is_kept_on_escape_on_a_reload_and_when_it_is_refused(writer, tab):
    url = kite(writer)
    tab.keyboard.type("Boat")
    press(tab, "Escape", "End")
    tab.keyboard.type("Sold")
    press(tab, "Escape", "ArrowLeft")
    tab.keyboard.type("soon")
    press(tab, "Tab")
    expect(tab.locator(".unsaved-rows")).to_contain_text("Due: soon")
    press(tab, "Home", "ArrowRight")
    tab.keyboard.type("7")
    tab.reload()
    tab.get_by_role("button", name="Open", exact=True).click()
    expect(open_row(tab).get_by_label("Due")).to_have_value("soon")
    press(tab, "Escape")
    expect(tab.locator(".unsaved-rows")).to_contain_text("Due: soon")
    tab.get_by_role("gridcell").nth(2).click()
    tab.keyboard.type("2025-01-31\n")
    assert stored(writer, url) == [{"name": "Boat", "count": 7, "due": "2025-01-31", "state": "Sold"}]


def test_a_columns_dialog_comes_back_as_it_was_left(writer, tab):
    url = kite(writer)

    def edit_column():
        tab.get_by_role("columnheader", name="State").click()
        tab.get_by_role("menuitem", name="Type and options").click()

    edit_column()
    tab.get_by_label("Option", exact=True).fill("Begun")
    tab.get_by_role("button", name="Add an option").click()
    tab.keyboard.type("Done")
    press(tab, "Escape")
    expect(tab.locator("#toasts")).to_contain_text("What you typed is kept")
    writer.api.post(f"{url}/data", json={"data": {"state": "Late"}, "fromText": True}).raise_for_status()
    writer.api.post(f"{url}/data", json={"data": {"state": "Open"}}).raise_for_status()
    tab.reload()
    edit_column()
    expect(tab.get_by_role("dialog")).to_contain_text("what you typed earlier")
    tab.get_by_role("button", name="Save").click()
    closed(tab)
    assert writer.api.get(url).json()["data"]["schema"]["fields"][3]["options"] == ["Begun", "Done", "Late"]
    assert [row.get("state") for row in stored(writer, url)] == [None, "Late", "Begun"]


def test_any_other_dialog_keeps_its_text_until_it_is_sent_or_cancelled(writer, tab):
    url = kite(writer)
    tab.get_by_role("button", name="List actions").click()
    tab.get_by_role("menuitem", name="Description").click()
    tab.get_by_label("Description").fill("Things that fly")
    click_outside(tab)
    closed(tab)
    assert writer.api.get(url).json()["data"]["description"] == "Things that fly"

    tab.goto("/lists")
    new_folder, name = tab.get_by_role("button", name="New folder"), tab.get_by_label("Name")
    for button in ("Cancel", "Create"):
        new_folder.click()
        expect(name).to_have_value("")
        name.fill("Toys")
        click_outside(tab)
        closed(tab)
        new_folder.click()
        expect(name).to_have_value("Toys")
        tab.get_by_role("button", name=button).click()
        closed(tab)
    new_folder.click()
    expect(name).to_have_value("")


def test_a_property_a_comment_and_a_link_outlast_an_outage_and_a_reload(writer, tab):
    writer.edit(page := writer.page("Trip", properties={"Where": "", "Who": ""}))
    tab.keyboard.type("Ferry")
    press(tab, "Shift+Home", "Control+k")
    tab.get_by_label("Link address").fill("example.org/ferry")
    press(tab, "Escape")
    tab.locator(".ProseMirror").press("Control+k")
    expect(tab.get_by_label("Link address")).to_have_value("example.org/ferry")
    press(tab, "Enter")
    saved(tab)

    tab.route(re.compile("/properties$"), lambda route: route.abort())
    tab.get_by_label("Where", exact=True).fill("Lisbon")
    tab.get_by_label("Who", exact=True).fill("Both of us")
    tab.locator("#comments-button").click()
    tab.get_by_label("Add a comment").fill("Half a thought")
    press(tab, "Escape")
    writer.api.patch(f"/api/pages/{page}/properties", json={"properties": {"Who": "Ann"}}).raise_for_status()
    tab.unroute_all()
    tab.reload()
    expect(tab.get_by_label("Add a comment")).to_have_value("Half a thought")
    wait_for(lambda: writer.read(page)["properties"] == {"Where": "Lisbon", "Who": "Ann"})
    tab.get_by_role("button", name="Use mine").click()
    expect(tab.get_by_label("Who", exact=True)).to_have_value("Both of us")
    assert writer.read(page)["properties"]["Who"] == "Both of us"

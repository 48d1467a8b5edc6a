from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.browser import serious_faults
from tests.support.list_screen import add_filter, choose, column_cells, drag, new_list, press, stored
from tests.support.lists import column

pytestmark = pytest.mark.front_end

ODD = 'Big, "odd"'


def views(writer, url):
    return writer.api.get(f"{url}/views").json()["views"]


def test_views_are_added_arranged_trashed_and_found_again(writer, tab):
    url = new_list(writer, [{"name": "Rope"}], schema={"fields": [column("name"), column("done", "boolean")]})
    tabs = tab.get_by_role("navigation", name="Views").get_by_role("link")
    shown = tab.locator(".view-tab [aria-current]")
    choose(tab, "Add a view", "Board")
    tab.get_by_label("Name", exact=True).fill("<b>Plan</b>")
    press(tab, "Enter")
    expect(tab.get_by_role("region", name="Not Done")).to_contain_text("Rope")
    choose(tab, "View actions", "Duplicate")
    expect(shown).to_have_text("<b>Plan</b> copy")
    choose(tab, "View actions", "Rename…")
    tab.get_by_label("Name", exact=True).fill("Next")
    press(tab, "Enter")
    choose(tab, "View actions", "Move left")
    expect(tabs).to_have_text(["Table", "Next", "<b>Plan</b>"])
    assert tab.url.endswith(f"?view={views(writer, url)[1]['id']}")

    tab.go_back()
    expect(shown).to_have_text("<b>Plan</b>")
    tab.get_by_role("button", name="Share", exact=True).click()
    expect(tab.get_by_role("heading", name="Public link to the view “<b>Plan</b>”")).to_be_visible()
    tab.get_by_role("button", name="Create a link").click()
    expect(tab.locator("#share-link")).to_be_visible()
    assert writer.api.get(f"/api/shares?thing={url.replace('/api/lists', '/list')}").json()["share"] is None
    press(tab, "Escape")
    for item, answer in (("Show as a form", "Cancel"), ("Move to trash", "Move to trash")):
        choose(tab, "View actions", item)
        expect(tab.get_by_role("dialog")).to_contain_text("has a public link, which will stop working")
        tab.get_by_role("dialog").get_by_role("button", name=answer).click()
    expect(tabs).to_have_text(["Table", "Next"])
    expect(tab.get_by_role("gridcell", name="Rope")).to_be_visible()
    tab.get_by_role("button", name="Undo").click()
    expect(shown).to_have_text("<b>Plan</b>")
    tab.goto(url.replace("/api/lists", "/list"))
    expect(shown).to_have_text("<b>Plan</b>")
    writer.api.delete(f"{url}/views/{views(writer, url)[2]['id']}").raise_for_status()
    expect(tab.get_by_text("That view is gone")).to_be_visible()
    expect(shown).to_have_text("Table")


def test_filters_sorts_and_a_search_choose_the_rows_and_a_new_row_fits_them(writer, tab):
    today = datetime.now().astimezone().date()
    fields = [column("name"), column("size", "select", "Small", ODD, "Huge")]
    fields += [column("due", "date"), column("who", "person")]
    rows = [
        {"name": "Rope", "size": "Small", "due": str(today + timedelta(40))},
        {"name": "Anchor", "size": ODD, "due": str(today - timedelta(40))},
        {"name": "Mast", "size": "Huge"},
        {"name": "Keel", "size": ODD},
    ]
    url = new_list(writer, rows, schema={"fields": fields})
    add_filter(tab, "Size", lambda dialog: [dialog.get_by_label(name).check() for name in (ODD, "Huge")])
    choose(tab, "Sort", "Size")
    choose(tab, "Sort", "Name")
    choose(tab, "Name ↑", "Descending")
    expect(column_cells(tab)).to_have_text(["Keel", "Anchor", "Mast"])
    add_filter(tab, "Due", lambda dialog: dialog.get_by_label("Condition").select_option("gte"))
    expect(tab.get_by_text("No rows match.")).to_be_visible()
    choose(tab, "Match all", "Any of the filters")
    expect(column_cells(tab)).to_have_text(["Rope", "Keel", "Anchor", "Mast"])
    tab.get_by_label("Search the rows").fill("ANCH")
    expect(tab.locator(".row-count")).to_have_text("1 of 4 rows")
    tab.get_by_label("Search the rows").fill("")

    choose(tab, "Match any", "All of the filters")
    add_filter(tab, "Who", lambda dialog: dialog.get_by_role("combobox", name="Value").fill("Me"))
    tab.get_by_role("button", name="Columns").click()
    tab.get_by_role("checkbox", name="Due").uncheck()
    assert serious_faults(tab) == []
    press(tab, "Escape")
    tab.get_by_role("button", name="Add row").click()
    tab.keyboard.type("Sail\n")
    me = tab.evaluate("document.body.dataset.user")
    assert stored(writer, url)[-1] == {"name": "Sail", "size": ODD, "due": str(today), "who": [me]}
    tab.reload()
    expect(column_cells(tab)).to_have_text(["Sail"])
    chips = ["Size ↑", "Name ↓", f"Size is any of {ODD}, Huge", "Due is on or after today", "Who is me"]
    expect(tab.locator(".chip")).to_have_text(chips)

    tab.get_by_role("button", name="View actions").click()
    with tab.expect_download() as export:
        tab.get_by_role("menuitem", name="Export the view as CSV").click()
    lines = export.value.path().read_text("utf-8-sig").splitlines()
    assert lines == ["Name,Size,Who", 'Sail,"Big, ""odd""",Writer']


def test_cards_and_lanes_are_dragged_and_lanes_keep_their_colours(writer, tab):
    fields = [column("name"), column("state", "select", "Open", "Done"), column("who", "person")]
    rows = [{"name": name, "state": "Open"} for name in ("Rope", "Mast", "Keel")]
    rows.append({"name": "Sail", "state": "Done"})
    url = new_list(writer, rows, schema={"fields": fields}, view={"layout": "board"})

    def lane(name):
        return tab.get_by_role("region", name=name, exact=True)

    def card(name):
        return tab.locator(".board-card", has_text=name)

    drag(tab, card("Keel"), card("Rope"), 0.1)
    expect(lane("Open").locator(".title")).to_have_text(["Keel", "Rope", "Mast"])
    assert [row["name"] for row in stored(writer, url)] == ["Keel", "Rope", "Mast", "Sail"]
    drag(tab, card("Keel"), card("Sail"), 0.9)
    assert stored(writer, url)[2:] == [rows[3], {"name": "Keel", "state": "Done"}]

    colour = lane("Done").locator("h2 .tag").get_attribute("style")
    drag(tab, lane("Done").locator("h2"), lane("Open").locator("h2"))
    expect(tab.locator(".lane h2")).to_have_text(["Done", "Open"])
    expect(lane("Done").locator("h2 .tag")).to_have_attribute("style", colour)

    choose(tab, "Group", "Who")
    lane("No Who").get_by_role("button", name="Card actions").first.click()
    tab.get_by_role("menuitem", name="Move to Writer").click()
    assert stored(writer, url)[0]["who"] == [tab.evaluate("document.body.dataset.user")]
    expect(lane("Writer").locator(".title")).to_have_text(["Rope"])

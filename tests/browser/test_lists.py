import re

import pytest
from playwright.sync_api import expect

from tests.support.browser import serious_faults
from tests.support.list_screen import new_list, press, show_as, stored

CSV = "Jobs\n\nTask;Hours;State;Code\nSweep;1,5;Open;007\nPaint;2;Done;012\nMend;3;Open;1\nWash;2;Done;2\n"


def test_import_edit_by_keyboard_drag_a_card_and_delete_the_folder(writer, tab):
    tab.goto("/lists")
    tab.get_by_role("button", name="New folder").click()
    tab.get_by_label("Name").fill("Home")
    press(tab, "Enter")
    tab.locator("main").get_by_role("link", name="Home").click()
    with tab.expect_file_chooser() as chooser:
        tab.get_by_role("button", name="Import").click()
    chooser.value.set_files({"name": "Chores.csv", "mimeType": "text/csv", "buffer": CSV.encode("utf-16")})
    expect(tab.get_by_label("Type of Hours")).to_have_value("number")
    tab.get_by_label("Type of Task").select_option("number")
    expect(tab.get_by_role("alert").first).to_contain_text("Row 4: Column 'Task'")
    tab.get_by_label("Type of Task").select_option("text")
    expect(tab.get_by_role("alert")).to_have_count(0)
    assert serious_faults(tab) == []
    tab.get_by_role("dialog").get_by_role("button", name="Import").click()
    tab.get_by_role("gridcell", name="Sweep").click()
    url = "/api/lists/" + tab.url.rpartition("/")[2]

    for text in ("Scrub", "2.25", "later"):
        tab.keyboard.type(text)
        press(tab, "Tab")
    press(tab, "ArrowDown", "Enter")
    tab.keyboard.type("-b\n")
    press(tab, "Control+ArrowDown", "ArrowDown", "Home")
    tab.keyboard.type("Cook\n")
    rows = stored(writer, url)
    assert rows[0] == {"task": "Scrub", "hours": 2.25, "state": "later", "code": "007"}
    assert (rows[1]["code"], rows[4]) == ("012-b", {"task": "Cook"})
    assert serious_faults(tab) == []

    show_as(tab, "board")
    tab.locator(".board-card", has_text="Mend").drag_to(tab.get_by_role("region", name="Done"))
    assert stored(writer, url)[2]["state"] == "Done"
    tab.reload()
    expect(tab.get_by_role("region", name="Done")).to_contain_text("Mend")
    assert serious_faults(tab) == []

    tab.locator("#list-tree").get_by_role("link", name="Home").click(button="right")
    tab.get_by_role("menuitem", name="Delete the folder").click()
    expect(tab.get_by_role("dialog")).to_contain_text("1 list will move to the top level")
    tab.get_by_role("button", name="Delete", exact=True).click()
    expect(tab.locator("#list-tree a")).to_have_text(["Chores"])
    assert writer.api.get(url).json()["data"]["folderId"] is None


def test_paste_undo_columns_sort_and_filter(writer, tab):
    url = new_list(writer, [{"name": "old", "n": 5}])
    tab.get_by_role("gridcell", name="old").click()
    writer.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.evaluate("text => navigator.clipboard.writeText(text)", 'b\t10\tx\r\n"a\nA"\t9\t"y"\r\n')
    press(tab, "Control+v")
    expect(tab.locator(".row-count")).to_have_text("2 rows")
    pasted = [{"name": "b", "n": 10, "column_3": "x"}, {"name": "a\nA", "n": 9, "column_3": '"y"'}]
    assert stored(writer, url) == pasted
    press(tab, "Control+z")
    assert stored(writer, url) == [{"name": "old", "n": 5}]
    press(tab, "Control+y", "ArrowRight")
    expect(tab.get_by_role("gridcell", name="a A")).to_be_visible()
    tab.keyboard.type("many\n")
    expect(tab.locator("#toasts")).to_contain_text("cannot hold 'many'")
    tab.get_by_role("button", name="Discard").click()
    assert stored(writer, url) == pasted

    def menu(column, item):
        tab.get_by_role("columnheader", name=column, exact=True).click()
        tab.get_by_role("menuitem", name=item).click()

    menu("n", "Sort ascending")
    expect(tab.get_by_role("gridcell").first).to_have_text("a A")
    menu("n", "Rename")
    tab.keyboard.type("Count\n")
    menu("Column 3", "Delete the column")
    expect(tab.get_by_role("dialog")).to_contain_text("2 values in “Column 3” will go to the trash")
    tab.get_by_role("button", name="Go ahead").click()
    expect(tab.locator("[role=columnheader][draggable]")).to_have_text(["Name", "Count"])
    tab.get_by_role("columnheader", name="Count").drag_to(tab.get_by_role("columnheader", name="Name"))
    expect(tab.locator("[role=columnheader][draggable]")).to_have_text(["Count", "Name"])
    menu("Count", "Filter")
    tab.get_by_label("Condition").select_option("gt")
    tab.get_by_label("Value").fill("9")
    press(tab, "Enter")
    expect(tab.get_by_role("dialog")).to_have_count(0)
    tab.reload()
    expect(tab.locator(".row-count")).to_have_text("1 of 2 rows")


def test_edits_outlast_an_outage_and_a_reload_and_a_scripts_rows_appear(writer, tab):
    url = new_list(writer, [{"name": "first"}])
    tab.get_by_role("gridcell", name="first").click()
    tab.route(re.compile("/data$"), lambda route: route.abort())
    tab.keyboard.type("<b>one</b>\ntwo\n")
    expect(tab.locator("#save-status")).to_have_text("Offline, kept on this device")
    tab.reload()
    tab.unroute_all()
    assert stored(writer, url) == [{"name": "<b>one</b>"}, {"name": "two"}]
    writer.api.post(f"{url}/data", json={"data": {"name": "scripted"}})
    expect(tab.get_by_role("gridcell")).to_have_text(["<b>one</b>", "two", "scripted", ""])


def test_rows_load_as_they_are_scrolled_to(writer, tab):
    new_list(writer, [{"name": f"Row {number}"} for number in range(1, 5001)])
    tab.get_by_role("gridcell", name="Row 1", exact=True).click()
    press(tab, "Control+ArrowDown")
    expect(tab.locator(".active-cell")).to_have_text("Row 5000")
    assert tab.get_by_role("row").count() < 60
    fetches = "performance.getEntriesByType('resource').filter(({ name }) => name.includes('/data?')).length"
    assert tab.evaluate(fetches) <= 3


def test_a_row_is_typed_straight_through_whatever_its_columns_hold(writer, tab):
    kinds = {"name": "text", "done": "boolean", "tags": "multiselect", "site": "url"}
    fields = [{"key": key, "label": key, "type": kind} for key, kind in kinds.items()]
    fields[2]["options"] = ["red", "green", "blue"]
    url = new_list(writer, [{"name": "old"}], schema={"fields": fields})
    tab.get_by_role("gridcell", name="old").click()
    for text in ("Kite", "yes", "Red, blue", "example.com"):
        tab.keyboard.type(text)
        press(tab, "Tab")
    assert stored(writer, url) == [
        {"name": "Kite", "done": True, "tags": ["red", "blue"], "site": "https://example.com"}
    ]
    tab.get_by_role("gridcell").nth(2).click()
    tab.keyboard.type("green")
    press(tab, "Tab")
    assert stored(writer, url)[0]["tags"] == ["green"]


@pytest.mark.front_end
def test_a_files_encoding_and_separator_can_be_chosen_in_its_preview(tab):
    tab.goto("/lists")
    with tab.expect_file_chooser() as chooser:
        tab.get_by_role("button", name="Import").first.click()
    raw = "Staff\nName, City\nAldona, Klaipėda\n".encode("cp1257")
    chooser.value.set_files({"name": "Staff.csv", "mimeType": "text/csv", "buffer": raw})
    tab.get_by_label("Separator").select_option("comma")
    tab.get_by_label("Encoding").select_option("cp1257")
    expect(tab.get_by_role("dialog").get_by_role("cell")).to_have_text(["Aldona", "Klaipėda"])

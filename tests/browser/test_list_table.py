import pytest
from playwright.sync_api import expect

from tests.support.browser import Writer, saved, serious_faults
from tests.support.list_screen import cell, choose, column_cells, drag, new_list, press, share, stored
from tests.support.lists import column

pytestmark = pytest.mark.front_end

TWICE = {**column("twice", "formula"), "formula": "[qty] * 2"}


def row_menu(tab, name, item):
    cell(tab, name).first.click(button="right")
    tab.get_by_role("menuitem", name=item).click()


def grip(tab, name):
    return tab.get_by_role("row").filter(has=cell(tab, name)).locator(".row-grip")


def test_rows_are_typed_across_filled_down_and_arranged(writer, tab):
    url = new_list(
        writer, schema={"fields": [column("name"), TWICE, column("qty", "number"), column("note")]}
    )

    def values(key):
        return [row.get(key) for row in stored(writer, url)]

    expect(tab.get_by_role("grid")).to_be_focused()
    for name in ("Rope", "Mast", "Keel"):
        tab.keyboard.type(name)
        press(tab, "Tab")
        tab.keyboard.type(str(len(values("name"))))
        press(tab, "Tab")
        tab.keyboard.type("new\n")
    assert stored(writer, url)[2] == {"name": "Keel", "twice": 6, "qty": 3, "note": "new"}

    column_cells(tab, 1).first.click()
    press(tab, "9", "Delete")
    expect(tab.get_by_text("“Twice” is worked out for you")).to_be_visible()
    press(tab, "Shift+ArrowRight", "Shift+ArrowDown", "Control+d")
    expect(column_cells(tab, 1)).to_have_text(["2", "2", "6"])
    drag(tab, tab.locator(".fill-handle"), cell(tab, "Keel"))
    assert values("qty") == [1, 1, 1]

    cell(tab, "Mast").click()
    drag(tab, grip(tab, "Keel"), cell(tab, "Rope"), 0.2)
    assert values("name") == ["Keel", "Rope", "Mast"]
    press(tab, "Alt+ArrowDown", "Alt+ArrowDown")
    assert values("name") == ["Rope", "Mast", "Keel"]
    press(tab, "Control+z")
    expect(column_cells(tab)).to_have_text(["Rope", "Keel", "Mast"])
    row_menu(tab, "Keel", "Insert a row above")
    tab.keyboard.type("Sail\n")
    row_menu(tab, "Rope", "Duplicate 1 row")
    assert values("name") == ["Rope", "Rope", "Sail", "Keel", "Mast"]
    assert values("qty") == [1, 1, None, 1, 1]

    writer.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.evaluate("text => navigator.clipboard.writeText(text)", "Boom\t99\t4")
    cell(tab, "Mast").click()
    press(tab, "Control+v")
    expect(tab.get_by_text("Nothing was pasted in “Twice”")).to_be_visible()
    assert stored(writer, url)[-1] == {"name": "Boom", "twice": 8, "qty": 4, "note": "new"}


def test_groups_have_totals_fold_and_take_rows(writer, tab):
    fields = [column("name"), column("state", "select", "Open", "Stock", "Done"), column("qty", "number")]
    rows = [{"name": f"Bolt {n}", "state": "Stock", "qty": 1} for n in range(1000)]
    rows += [{"name": "Rope", "state": "Open", "qty": 0.1}, {"name": "Mast", "state": "Done", "qty": 0.2}]
    url = new_list(writer, rows, schema={"fields": fields})
    headings = tab.locator('[data-line="heading"]')
    choose(tab, "Group", "State")
    tab.get_by_title("Total of Qty").click()
    tab.get_by_role("menuitem", name="Sum").click()
    expect(tab.get_by_title("Total of Qty")).to_have_text("Sum 1000.3")
    assert tab.get_by_role("row").count() < 60
    headings.filter(has_text="Stock").click()
    expect(column_cells(tab)).to_have_text(["Rope", "Mast"])
    assert serious_faults(tab) == []

    cell(tab, "Mast").click()
    press(tab, "ArrowDown")
    tab.keyboard.type("Keel\n")
    drag(tab, grip(tab, "Rope"), cell(tab, "Keel"), 0.2)
    expect(column_cells(tab)).to_have_text(["Mast", "Rope", "Keel"])
    press(tab, "ArrowUp")
    expect(headings).to_have_text(["GroupStock 1,000Sum 1000", "GroupDone 3Sum 0.3"])
    done = writer.api.get(f"{url}/data?state=Done").json()["rows"]
    assert [row["rowData"]["name"] for row in done] == ["Mast", "Rope", "Keel"]


def test_links_are_copied_by_their_rows_and_a_linked_row_is_not_trashed_unsaid(writer, tab):
    ships = new_list(writer, [{"name": "Pequod"}, {"name": "Pequod"}], title="Ships")
    second = writer.api.get(f"{ships}/data").json()["rows"][1]["id"]
    fields = [column("name"), {**column("ship", "relation"), "listId": ships.rpartition("/")[2]}]
    url = new_list(writer, [{"name": "Rope", "ship": [second]}, {"name": "Mast"}], schema={"fields": fields})
    writer.context.grant_permissions(["clipboard-read", "clipboard-write"])
    cell(tab, "Rope").click()
    press(tab, "ArrowRight", "Control+c")
    expect(tab.get_by_text("Copied")).to_be_visible()
    assert tab.evaluate("navigator.clipboard.readText()") == "Pequod"
    press(tab, "ArrowDown", "Control+v")
    expect(column_cells(tab, 1)).to_have_text(["Pequod", "Pequod"])
    assert stored(writer, url)[1]["ship"] == [second]
    writer.api.patch(f"{ships}/data/{second}", json={"data": {"name": "Rachel"}}).raise_for_status()
    expect(column_cells(tab, 1)).to_have_text(["Rachel", "Rachel"])

    row_menu(tab, "Mast", "Move 1 row to trash")
    expect(tab.get_by_role("dialog")).to_contain_text("Ships")
    tab.get_by_role("button", name="Cancel").click()
    assert len(stored(writer, url)) == 2


def test_typing_outlasts_a_colleagues_changes_to_rows_columns_and_the_view(writer, tab, server, new_context):
    fields = [column("name"), column("qty", "number"), column("note")]
    url = new_list(
        writer, [{"name": "Rope", "qty": 1}, {"name": "Mast", "qty": 2}], schema={"fields": fields}
    )
    guest = Writer(server, new_context(), "Guest")
    guest.tab.goto(share(writer, url, guest, "editor"))
    cell(guest.tab, "Rope").click()
    press(guest.tab, "End")
    guest.tab.keyboard.type("Fra")

    cell(tab, "1").click()
    tab.keyboard.type("5\n")
    saved(tab)
    writer.api.put(url, json={"schema": {"fields": [fields[0], TWICE, *fields[1:]]}}).raise_for_status()
    choose(tab, "Sort", "Qty")
    expect(column_cells(guest.tab, 1)).to_have_text(["4", "10"])
    guest.tab.keyboard.type("yed")
    press(guest.tab, "Escape")
    expect(guest.tab.locator(".active-cell")).to_have_text("Frayed")
    expect(column_cells(tab, 3)).to_have_text(["", "Frayed"])

    press(guest.tab, "ArrowUp")
    guest.tab.keyboard.type("Bent")
    choose(tab, "View actions", "Show as a board")
    expect(guest.tab.get_by_text("A board needs")).to_be_visible()
    assert stored(guest, url) == [
        {"name": "Rope", "twice": 10, "qty": 5, "note": "Frayed"},
        {"name": "Mast", "twice": 4, "qty": 2, "note": "Bent"},
    ]


def test_a_row_that_an_edit_filters_out_stays_until_it_is_left(writer, tab):
    view = {"filters": [{"key": "qty", "operator": "lt", "value": "5"}]}
    fields = [column("name"), column("qty", "number"), column("note")]
    rows = [{"name": "Rope", "qty": 1}, {"name": "Mast", "qty": 2}]
    url = new_list(writer, rows, schema={"fields": fields}, view=view)
    cell(tab, "1").click()
    press(tab, "9", "Tab")
    saved(tab)
    writer.api.post(f"{url}/data", json={"data": {"name": "Keel", "qty": 3}}).raise_for_status()
    expect(column_cells(tab)).to_have_text(["Rope", "Mast", "Keel"])
    tab.keyboard.type("Long\n")
    expect(column_cells(tab)).to_have_text(["Mast", "Keel"])
    expect(tab.locator(".active-cell")).to_have_text("2")
    assert stored(writer, url)[:2] == [{"name": "Rope", "qty": 9, "note": "Long"}, rows[1]]

    for name, qty in (("Oar", "4"), ("Sail", "7")):
        tab.locator('[data-line="new"] > [data-column="0"]').click()
        tab.keyboard.type(name)
        press(tab, "Tab", qty, "Enter")
        saved(tab)
    expect(tab.locator(".toast")).to_contain_text(["“Sail” is saved, but does not match this view’s filters"])
    expect(column_cells(tab)).to_have_text(["Mast", "Keel", "Oar"])
    tab.locator(".toast").get_by_role("button", name="Open").click()
    expect(tab.locator(".row-panel").get_by_label("Qty")).to_have_value("7")
    expect(tab.locator(".row-panel").get_by_label("Note")).to_have_attribute("placeholder", "Empty")


def test_a_paste_skips_the_names_reads_dates_in_their_order_and_keeps_what_fits(writer, tab):
    fields = [column("name", required=True), column("due", "date"), column("qty", "number")]
    url = new_list(writer, schema={"fields": fields})
    writer.context.grant_permissions(["clipboard-read", "clipboard-write"])

    def paste(*lines):
        tab.locator('[data-line="new"] > [data-column="0"]').click()
        tab.evaluate("text => navigator.clipboard.writeText(text)", "\n".join(lines))
        press(tab, "Control+v")

    paste("Name\tdue\tQty", "Rope\t1/5/2027\tsome", "\t\t4", "Mast\t25/5/2027\t2", "Keel\tsoon\tsome")
    waiting = tab.locator(".unsaved-rows li")
    expect(waiting.first).to_contain_text("3 rows have cells that are not saved")
    expect(waiting.filter(has_text="Due: soon")).to_contain_text("cannot hold 'soon'")
    expect(waiting.filter(has_text="Qty: 4")).to_contain_text("is required")
    expect(column_cells(tab)).to_have_text(["Rope", "Mast", "Keel"])
    tab.get_by_role("button", name="Discard all").click()
    expect(waiting).to_have_count(0)
    column_cells(tab, 1).last.click()
    tab.evaluate("navigator.clipboard.writeText('later')")
    press(tab, "Control+v")
    expect(waiting).to_contain_text(["Due: later"])
    tab.keyboard.type("1/5/2027\n")
    assert stored(writer, url) == [
        {"name": "Rope", "due": "2027-05-01"},
        {"name": "Mast", "due": "2027-05-25", "qty": 2},
        {"name": "Keel", "due": "2027-01-05"},
    ]

    paste(*(f"Nail\t\tsize {number}" for number in range(60)))
    expect(tab.locator(".toast", has_text="did not fit")).to_contain_text(["60 pasted cells did not fit"])
    assert stored(writer, url)[3:] == [{"name": "Nail"}] * 60
    tab.get_by_role("button", name="Copy what was typed").click()
    assert "size 59" in tab.evaluate("navigator.clipboard.readText()")

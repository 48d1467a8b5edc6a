import pytest
from playwright.sync_api import expect

from tests.support.browser import serious_faults
from tests.support.documents import PNG
from tests.support.list_screen import begin_column, column_menu, new_list, press, send, stored
from tests.support.lists import column
from tests.support.teams import join

pytestmark = pytest.mark.front_end


def fields(writer, url):
    return {each["label"]: each for each in writer.api.get(url).json()["data"]["schema"]["fields"]}


def test_a_relation_is_made_filled_by_keyboard_rolled_up_deleted_and_restored(writer, tab):
    hours = column("hours", "number", format={"style": "unit", "symbol": "h"})
    schema = {"fields": [column("name"), column("done", "boolean"), hours]}
    jobs = new_list(
        writer, [{"name": "Sand", "hours": 2}, {"name": "Paint", "hours": 3}], title="Jobs", schema=schema
    )
    new_list(writer, [{"name": "Boat"}], title="Projects")
    dialog = begin_column(tab, "Name", "Relation")
    dialog.get_by_label("Related to").select_option(label="Jobs")
    dialog.get_by_label("Name of the way back").fill("Project")
    send(dialog)
    dialog = begin_column(tab, "Jobs", "Rollup")
    dialog.get_by_label("Calculate").select_option("sum")
    expect(dialog.get_by_label("Of the column")).to_have_value("hours")
    send(dialog)

    cells = tab.get_by_role("gridcell")
    cells.nth(1).click()
    tab.keyboard.type("pai\nVarnish\n")
    expect(tab.locator(".picker .reference")).to_have_text(["Paint", "Varnish"])
    assert serious_faults(tab) == []
    tab.keyboard.type("sand")
    press(tab, "Tab")
    expect(cells.nth(1).locator(".reference")).to_have_text(["Paint", "Varnish", "Sand"])
    expect(cells.nth(2)).to_have_text("5 h")
    assert [len(row["project"]) for row in stored(writer, jobs)] == [1, 1, 1]
    cells.nth(1).click(position={"x": 3, "y": 3})
    tab.keyboard.type("Caulk")
    press(tab, "Tab")
    expect(tab.get_by_text("Nothing matches “Caulk”, so no row was linked")).to_be_visible()
    expect(cells.nth(1).locator(".reference")).to_have_count(3)
    cells.nth(1).click(position={"x": 3, "y": 3})
    tab.keyboard.type("Pai")
    cells.first.click()
    expect(cells.nth(1).locator(".reference")).to_have_text(["Paint"])
    press(tab, "ArrowRight", "Enter")
    tab.keyboard.type("San")
    press(tab, "Tab")
    expect(cells.nth(1).locator(".reference")).to_have_text(["Paint", "Sand"])

    column_menu(tab, "Jobs", "Delete the column")
    expect(dialog).to_contain_text("Rollup")
    expect(dialog).to_contain_text("You can restore the column")
    send(dialog, "Go ahead")
    expect(tab.get_by_role("columnheader", name="Jobs")).to_have_count(0)
    tab.get_by_role("button", name="Undo").click()
    expect(cells.nth(2)).to_have_text("5 h")

    tab.locator("#sidebar").get_by_role("link", name="Jobs").click(button="right")
    tab.get_by_role("menuitem", name="Move to trash").click()
    expect(dialog).to_contain_text("Projects")
    send(dialog, "Cancel")
    tab.get_by_role("link", name="Open Sand").click()
    tab.wait_for_url(f"**{jobs.replace('/api/lists', '/list')}*")


def test_a_formula_is_typed_with_names_tried_out_and_stored_with_keys(writer, tab):
    schema = {"fields": [column("name"), column("p", "number", label="Unit price"), column("qty", "number")]}
    url = new_list(writer, [{"name": "Rope", "p": 1250.5, "qty": 2}, {"name": "Tar", "p": 3}], schema=schema)
    dialog = begin_column(tab, "Qty", "Formula")
    formula = dialog.get_by_role("textbox", name="Formula", exact=True)
    expect(dialog.get_by_role("option", name="IFERROR")).to_be_attached()
    formula.press_sequentially("round")
    expect(dialog.locator(".formula-verdict .error")).to_be_attached()
    expect(dialog.locator(".formula-verdict .error")).to_be_hidden()
    press(tab, "Tab")
    formula.press_sequentially("[un\n / [nope], 1)")
    expect(formula).to_have_value("ROUND([Unit price] / [nope], 1)")
    expect(dialog.locator(".formula-verdict .error")).to_contain_text("nope")
    formula.fill('[unit price] / [Qty] + LEN("[Qty]")')
    dialog.get_by_label("Format").select_option("currency")
    expect(dialog.locator("dd").first).to_have_text("$630.25")
    expect(dialog.locator("dd").last).to_contain_text("divides by zero")
    assert serious_faults(tab) == []
    send(dialog)
    expect(tab.get_by_role("gridcell").nth(3)).to_have_text("$630.25")
    assert fields(writer, url)["Formula"]["formula"] == '[p] / [qty] + LEN("[Qty]")'
    column_menu(tab, "Formula", "Type and options")
    expect(formula).to_have_value('[Unit price] / [Qty] + LEN("[Qty]")')


def test_options_keep_their_colours_and_a_percentage_is_typed_as_one(writer, tab):
    share = column("share", "number", format={"style": "percent"})
    url = new_list(
        writer, [{"state": "Open"}], schema={"fields": [column("state", "select", "Open", "Shut"), share]}
    )
    column_menu(tab, "State", "Type and options")
    dialog = tab.get_by_role("dialog")
    dialog.get_by_role("button", name="Colour: gray").click()
    tab.get_by_role("menuitem", name="Red").click()
    dialog.get_by_label("Option", exact=True).first.fill("Begun")
    dialog.get_by_role("button", name="Move down").first.click()
    send(dialog, "Save")
    state = fields(writer, url)["State"]
    assert (state["options"], state["colors"]) == (["Shut", "Begun"], {"Shut": "yellow", "Begun": "red"})
    tab.get_by_role("gridcell").nth(1).click()
    tab.keyboard.type("7\n")
    assert stored(writer, url) == [{"state": "Begun", "share": 0.07}]
    expect(tab.get_by_role("gridcell").nth(1)).to_have_text("7%")


def test_a_list_of_tasks_is_started_and_a_pick_shows_before_it_is_stored(writer, tab, server):
    tab.goto("/lists")
    tab.locator("main").get_by_role("button", name="New list").first.click()
    tab.get_by_role("radio", name="Tasks").check()
    tab.get_by_role("button", name="Create").click()
    tab.get_by_role("gridcell").first.click()
    tab.keyboard.type("Moor\n")
    url = "/api/lists/" + tab.url.rpartition("/")[2]
    assert stored(writer, url)[0]["task"] == "Moor"
    held = []
    tab.route("**/data", lambda route: held.append(route))
    tab.get_by_role("gridcell").nth(2).dblclick()
    expect(tab.get_by_role("option", name="Writer")).to_be_visible()
    press(tab, "ArrowDown", "Enter", "Enter")
    expect(tab.get_by_role("gridcell").nth(2)).to_have_text("Writer")
    held.pop().continue_()
    assert len(stored(writer, url)[0]["assignee"]) == 1
    tab.unroute_all()

    mate = server.sign_up("Mate")
    join(writer.api, mate)
    tab.get_by_role("gridcell").nth(2).click()
    tab.keyboard.type("Mate")
    expect(tab.get_by_text("Only people who can open this list can be assigned")).to_be_visible()
    assert serious_faults(tab) == []
    tab.get_by_role("option", name="Share the list").click()
    tab.get_by_label("People, groups or email addresses").fill(f"{mate.email},")
    tab.get_by_role("dialog").get_by_role("button", name="Add", exact=True).click()
    expect(tab.get_by_role("dialog").get_by_role("listitem").filter(has_text="Mate")).to_be_visible()
    press(tab, "Escape")
    expect(tab.locator(".grid")).to_be_focused()
    tab.keyboard.type("Mate")
    press(tab, "Tab")
    expect(tab.get_by_role("gridcell").nth(2)).to_have_text("Mate")


def test_files_are_added_to_a_cell_shown_and_removed(writer, tab):
    url = new_list(
        writer, [{"name": "Boat"}], schema={"fields": [column("name"), column("files", "attachment")]}
    )
    cell = tab.get_by_role("gridcell").nth(1)
    cell.dblclick()
    with tab.expect_file_chooser() as chooser:
        press(tab, "Enter")
    files = [("hull.png", "image/png", PNG), ("<b>.txt", "text/plain", b"Oak")]
    chooser.value.set_files([{"name": name, "mimeType": kind, "buffer": raw} for name, kind, raw in files])
    expect(tab.locator(".file-field li")).to_have_count(2)
    expect(cell.get_by_role("img", name="hull.png")).to_have_js_property("naturalWidth", 320)
    assert serious_faults(tab) == []
    tab.get_by_role("button", name="Remove hull.png").click()
    press(tab, "Escape")
    [kept] = stored(writer, url)[0]["files"]
    assert writer.api.get(f"/api/attachments/{kept}").content == b"Oak"

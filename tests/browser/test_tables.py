import pytest
from playwright.sync_api import expect

from tests.support.documents import doc, node
from tests.support.editing import choose, grip_of, load, select, shape, table, undone

pytestmark = pytest.mark.front_end

BOXES = table(
    ["Box", "Cost"], ["Box 10", "$1,200"], ["", "3.5"], ["Box 2", ""], ["attic", "-7"], ["Box 1", "3.25"]
)
OVERFLOW = "wrapper => wrapper.scrollWidth - wrapper.clientWidth"


def open_menu(tab, words):
    select(tab, words)
    tab.get_by_role("button", name="Table").click()
    expect(tab.get_by_role("menu")).to_be_visible()


def offered(tab, words):
    open_menu(tab, words)
    labels = tab.get_by_role("menuitem").all_inner_texts()
    tab.keyboard.press("Escape")
    return [label for label in labels if label.startswith(("Move", "Sort"))]


def test_rows_and_columns_move_and_rows_are_sorted(writer, tab):
    writer.edit(writer.page())
    for words, direction, expected in [
        ("Box", "ascending", "attic,-7; Box 1,3.25; Box 2,; Box 10,$1,200; ,3.5"),
        ("Box", "descending", "Box 10,$1,200; Box 2,; Box 1,3.25; attic,-7; ,3.5"),
        ("3.5", "ascending", "attic,-7; Box 1,3.25; ,3.5; Box 10,$1,200; Box 2,"),
        ("3.5", "descending", "Box 10,$1,200; ,3.5; Box 1,3.25; attic,-7; Box 2,"),
    ]:
        load(tab, BOXES)
        before = shape(tab)
        open_menu(tab, words)
        choose(tab, f"Sort by this column, {direction}")
        assert (shape(tab), undone(tab)) == (f"table(Box,Cost; {expected})", before)

    small = table(["A", "B"], ["c", "d"], ["e", "f"])
    for words, label, expected in [
        ("c", "Move the row down", "A,B; e,f; !c,d"),
        ("f", "Move the row up", "A,B; e,!f; c,d"),
        ("c", "Move the column right", "B,A; d,!c; f,e"),
        ("B", "Move the column left", "!B,A; d,c; f,e"),
    ]:
        load(tab, small)
        open_menu(tab, words)
        choose(tab, label)
        tab.keyboard.type("!")
        assert shape(tab) == f"table({expected})"
    assert "Move the row up" not in offered(tab, "c")
    grip_of(tab, "c").click()
    choose(tab, "Table…", "Delete the row")
    assert shape(tab) == "table(!B,A; f,e)"

    merged = table(["A", "B"], ["c", "d"], ["f"], ["g", "h"])
    merged["content"][1]["content"][0] = node("tableCell", "c", rowspan=2)
    load(tab, merged)
    assert offered(tab, "h") == ["Move the row up", "Move the column left"]
    open_menu(tab, "h")
    choose(tab, "Move the row up")
    assert shape(tab) == "table(A,B; g,h; c,d; f)"


def test_a_large_table_uses_the_margins_and_its_menu_stays_in_reach(writer, tab, new_context):
    rows = [[f"r{row}c{column}." for column in range(9)] for row in range(1, 41)]
    narrow = table(["Term", "Meaning"], ["Long", "word " * 60])
    page = writer.page(content=doc("Stock", table([f"Column {n}" for n in range(9)], *rows), narrow))
    writer.edit(page)
    select(tab, "r24c1.")
    tab.get_by_text("r24c1.").evaluate("cell => cell.scrollIntoView({ block: 'center' })")
    expect(tab.get_by_text("Column 0")).not_to_be_in_viewport()
    expect(tab.get_by_role("button", name="Table")).to_be_in_viewport(ratio=1)
    assert tab.get_by_role("button", name="Table").bounding_box()["y"] >= 48

    reader = new_context().new_page()
    reader.goto(
        writer.api.post(f"/api/pages/{page}/share", json={}).raise_for_status().json()["share"]["url"]
    )
    for each in (tab, reader):
        wide, usual = each.locator(".tableWrapper").all()
        assert wide.evaluate(OVERFLOW) == 0
        assert wide.bounding_box()["x"] < usual.bounding_box()["x"]
        assert usual.bounding_box()["width"] == each.locator(".prose").bounding_box()["width"]
        for width in (1000, 800, 390):
            each.set_viewport_size({"width": width, "height": 720})
            assert each.locator("html").evaluate(OVERFLOW) == 0
        assert wide.evaluate(OVERFLOW) > 0
        expect(wide).to_have_css("background-attachment", "local, local, scroll, scroll, scroll")

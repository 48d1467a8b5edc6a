import pytest
from playwright.sync_api import expect

from tests.support.browser import Writer, serious_faults
from tests.support.documents import PNG
from tests.support.list_screen import choose, new_list, press, show_as, stored
from tests.support.lists import column

pytestmark = pytest.mark.front_end

PHONE = {"viewport": {"width": 390, "height": 800}}


def opened(writer, layout, columns, rows=()):
    """In March 2025, whose last Sunday moves Berlin's clocks."""
    writer.tab.clock.set_fixed_time("2025-03-12T12:00:00Z")
    return new_list(writer, rows, schema={"fields": columns}, view={"layout": layout})


def day(tab, number):
    return tab.locator(f'[data-day="2025-03-{number:02}"]')


def test_rows_are_planned_on_a_calendar_by_dragging_and_by_keys(server, new_context):
    writer = Writer(server, new_context(timezone_id="Europe/Berlin"))
    tab, columns = writer.tab, [column("name"), column("at", "datetime"), column("made", "createdTime")]
    rows = [{"name": "Prune", "at": "2025-03-03T23:30:00Z"}, {"name": "Sow"}]
    crowd = [{"name": f"Pot {n}", "at": "2025-03-10T10:00:00Z"} for n in range(410)]
    url = opened(writer, "calendar", columns, [*rows, *crowd, {"name": "Mow", "at": "2025-03-20T10:00:00Z"}])
    expect(day(tab, 20)).to_contain_text("Mow")
    expect(tab.locator(".month-weekday").first).to_have_text("Mon")
    day(tab, 10).get_by_role("button", name="407 more").click()
    expect(tab.get_by_role("dialog").get_by_role("listitem")).to_have_count(100)
    press(tab, "Escape")

    day(tab, 4).get_by_text("Prune").drag_to(day(tab, 31))
    tab.get_by_role("button", name="No date (1)").click()
    tab.get_by_text("Sow").drag_to(day(tab, 5))
    day(tab, 5).locator(".month-open").focus()
    press(tab, "Shift+ArrowDown", "Shift+ArrowRight")
    expect(day(tab, 13).locator(".month-open")).to_be_focused()
    assert [row["at"] for row in stored(writer, url)[:2]] == [
        "2025-03-30T22:30:00.000Z",
        "2025-03-13T08:00:00.000Z",
    ]
    press(tab, "Control+z")
    expect(day(tab, 12)).to_contain_text("Sow")
    assert serious_faults(tab) == []

    day(tab, 18).get_by_role("button", name="Add on").click()
    tab.get_by_role("dialog").get_by_label("Name").fill("Rake")
    press(tab, "Enter")
    expect(day(tab, 18)).to_contain_text("Rake")
    writer.api.post(f"{url}/data", json={"data": {"name": "Weed", "at": "2025-03-19T10:00:00Z"}})
    expect(day(tab, 19)).to_contain_text("Weed")
    choose(tab, "By At", "Made")
    expect(tab.get_by_role("button", name="No date (0)")).to_be_visible()
    expect(tab.locator(".month-add, [data-movable]")).to_have_count(0)


def test_a_phone_has_an_agenda_in_which_a_held_row_can_be_dragged(server, new_context):
    writer = Writer(server, new_context(has_touch=True, is_mobile=True, **PHONE))
    tab, rows = writer.tab, [{"name": "Prune", "on": "2025-03-04"}, {"name": "Sow", "on": "2025-03-20"}]
    url = opened(writer, "calendar", [column("name"), column("on", "date")], rows)
    expect(tab.locator(".month-day:visible")).to_have_count(3)
    finger = tab.context.new_cdp_session(tab)

    def touch(kind, *targets):
        points = [{"x": 100, "y": each.bounding_box()["y"] + 8} for each in targets]
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch("touchStart", tab.get_by_text("Prune"))
    expect(tab.locator(".month-ghost")).to_be_visible()
    touch("touchMove", day(tab, 20))
    expect(day(tab, 20)).to_have_attribute("data-drop", "")
    touch("touchEnd")
    choose(tab, "Actions for Sow", "Remove the date")
    assert stored(writer, url) == [{"name": "Prune", "on": "2025-03-20"}, {"name": "Sow"}]


def test_a_gallery_has_covers_and_loads_more_as_it_is_scrolled(writer, tab):
    url = opened(writer, "gallery", [column("name"), column("photo", "attachment")])
    expect(tab.get_by_text("No rows yet")).to_be_visible()
    photo = writer.api.post(f"{url}/attachments", files={"file": ("a.png", PNG)}).json()["attachment"]["id"]
    rows = [{"name": "Fern", "photo": [photo]}, *({"name": f"Plant {n}"} for n in range(60))]
    writer.api.post(f"{url}/data", json={"bulk": True, "data": rows}).raise_for_status()
    cards = tab.locator(".gallery > li")
    expect(cards).to_have_count(48)
    expect(cards.first.locator("figure img")).to_have_attribute("src", f"/api/attachments/{photo}")
    cards.last.scroll_into_view_if_needed()
    expect(cards).to_have_count(61)
    choose(tab, "Cover: Photo", "None")
    expect(tab.locator(".gallery-cover")).to_have_count(0)
    expect(cards).to_have_count(61)


def test_a_form_is_built_filled_in_by_a_member_and_then_by_a_visitor_without_scripts(
    writer, tab, new_context
):
    columns = [
        column("name"),
        column("cost", "number"),
        column("at", "datetime"),
        column("verdict", "select", "New", "Seen"),
    ]
    url = opened(writer, "table", columns)
    show_as(tab, "form")
    settings, answer = tab.get_by_role("region", name="The form’s settings"), tab.locator(".answer")
    answer.get_by_label("Cost").fill("a lot")
    settings.get_by_label("Title").fill("Ask the workshop")
    settings.get_by_label("Verdict", exact=True).uncheck()
    settings.get_by_label("Verdict of new rows").select_option("New")
    settings.get_by_label("Name is required").check()
    expect(answer.get_by_role("heading")).to_have_text("Ask the workshop")
    answer.get_by_role("button", name="Send").click()
    expect(answer.get_by_label("Name")).to_have_accessible_description("This is required.")
    answer.get_by_label("Name").fill("Ada")
    press(tab, "Enter")
    expect(answer.locator(".answer-problem")).to_contain_text("cannot hold 'a lot'")
    assert serious_faults(tab) == []
    answer.get_by_label("Cost").fill("12")
    press(tab, "Enter")
    expect(answer.get_by_role("status")).to_contain_text("Thank you")

    tab.get_by_role("button", name="Share view").click()
    expect(tab.locator(".link-details")).to_contain_text("Questions: Name, Cost, At.")
    tab.get_by_role("button", name="Create a link").click()
    link = tab.locator("#share-link").inner_text()
    for name, options in (("Ben", {"java_script_enabled": False}), ("Cy", {"timezone_id": "Asia/Tokyo"})):
        visitor = new_context(**PHONE, **options).new_page()
        visitor.goto(link)
        for label, text in {"Name": name, "Cost": "some", "At (": "2025-03-01T10:00"}.items():
            visitor.get_by_label(label).fill(text)
        visitor.get_by_role("button", name="Send").click()
        expect(visitor.get_by_text("This takes a number.")).to_be_visible()
        visitor.get_by_label("Cost").fill("3")
        visitor.get_by_role("button", name="Send").click()
        expect(visitor.get_by_text("Thank you")).to_be_visible()
    assert stored(writer, url) == [
        {"name": "Ada", "cost": 12, "verdict": "New"},
        {"name": "Ben", "cost": 3, "at": "2025-03-01T10:00:00.000Z", "verdict": "New"},
        {"name": "Cy", "cost": 3, "at": "2025-03-01T01:00:00.000Z", "verdict": "New"},
    ]

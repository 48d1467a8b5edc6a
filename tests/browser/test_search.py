from playwright.sync_api import expect

from tests.support.browser import saved, serious_faults
from tests.support.documents import doc


def test_the_palette_and_the_results_screen_lead_to_a_row(writer, tab):
    writer.page("Voyage", content=doc("We sighted a <b>narwhal</b> at dawn."))
    made = writer.api.post("/api/lists", json={"title": "Sightings"}).json()["data"]["id"]
    writer.api.post(f"/api/lists/{made}/data", json={"data": {"name": "Narwhal, adult"}})
    tab.goto("/")
    tab.keyboard.press("Control+k")
    tab.keyboard.type("narwh")
    expect(tab.get_by_role("option").first).to_contain_text("a <b>narwhal</b> at dawn")
    expect(tab.locator("dialog mark")).to_have_text(["narwhal", "Narwhal"])
    assert serious_faults(tab) == []
    tab.get_by_role("option", name="Show all results").click()
    tab.get_by_role("navigation", name="Rooms").get_by_role("link", name="Lists").click()
    expect(tab.locator(".hits li")).to_have_count(1)
    assert serious_faults(tab) == []
    tab.locator(".hits a").click()
    expect(tab.get_by_role("complementary", name="Row").get_by_label("Name")).to_have_value("Narwhal, adult")


def test_a_mention_of_a_file_follows_its_rename_and_leads_to_it(writer, tab):
    writer.api.post(
        "/api/files/upload?path=home", files={"file": ("tide table.txt", b"x")}
    ).raise_for_status()
    page = writer.page()
    writer.edit(page)
    tab.keyboard.type("@tide")
    tab.get_by_role("option", name="tide table.txt").click()
    expect(tab.locator(".ProseMirror .mention")).to_have_text("tide table.txt")
    saved(tab)
    writer.api.post("/api/files/rename", json={"path": "home/tide table.txt", "new_name": "tides.txt"})
    tab.reload()
    expect(tab.locator(".ProseMirror .mention")).to_have_text("tides.txt")
    tab.goto(tab.locator(".ProseMirror .mention").get_attribute("href"))
    expect(tab.get_by_role("option", selected=True)).to_contain_text("tides.txt")

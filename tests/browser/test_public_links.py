from playwright.sync_api import expect

from tests.support.browser import serious_faults


def test_a_list_is_published_from_its_dialog_and_a_directory_is_browsed(writer, tab, new_context):
    schema = {"fields": [{"key": "name", "label": "Name", "type": "text"}]}
    table = writer.api.post("/api/lists", json={"title": "Seeds", "schema": schema}).json()["data"]["id"]
    writer.api.post(f"/api/lists/{table}/data", json={"data": {"name": "Kale"}}).raise_for_status()
    tab.goto(f"/list/{table}")
    tab.get_by_role("button", name="Share", exact=True).click()
    tab.get_by_role("button", name="Create a link").click()
    tab.get_by_label("Expires").select_option("In a day")
    expect(tab.get_by_label("Expires")).to_contain_text("Until")
    expect(tab.get_by_label("Anyone with the link can")).to_have_count(0)
    expect(tab.locator("#share-button")).to_have_text("Shared")

    visitor = new_context().new_page()
    visitor.goto(tab.locator("#share-link").inner_text())
    expect(visitor.get_by_role("cell")).to_have_text("Kale")
    assert serious_faults(visitor) == []

    drawing = '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><script>alert(1)</script></svg>'
    writer.api.post("/api/files/upload?path=home", files={"file": ("a.svg", drawing)}).raise_for_status()
    thing = writer.api.post("/api/files/link", json={"path": "home"}).json()["url"]
    visitor.goto(writer.api.post("/api/shares", json={"thing": thing}).json()["share"]["url"])
    assert serious_faults(visitor) == []
    visitor.get_by_role("link", name="a.svg", exact=True).click()
    expect(visitor.get_by_alt_text("a.svg")).to_have_js_property("naturalWidth", 40)
    with visitor.expect_download() as download:
        visitor.get_by_role("link", name="Download").click()
    assert download.value.path().read_text() == drawing

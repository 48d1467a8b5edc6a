"""The sidebar's sections, and the bar above whatever is open."""

from playwright.sync_api import expect

from tests.support.browser import Writer, serious_faults


def join(writer, other):
    workspace = writer.api.get("/api/workspace").json()["id"]
    made = writer.api.post(f"/api/workspaces/{workspace}/invitations", json={"role": "editor"})
    token = made.json()["invitation"]["url"].rpartition("/")[2]
    other.api.post("/api/invitations/accept", json={"token": token}).raise_for_status()


def test_sections_stay_short_and_remember_how_they_were_left(writer, tab):
    for number in range(20):
        writer.page(f"Note {number}")
    tab.goto("/")
    workspace, private = tab.locator("#section-workspace"), tab.locator("#section-private")
    last = workspace.get_by_role("link", name="Note 19")
    expect(last).to_be_hidden()
    workspace.get_by_role("button", name="Show more pages").click()
    heading = private.get_by_role("button", name="Private", exact=True)
    expect(heading).to_be_in_viewport()
    heading.click()
    expect(private.get_by_role("link", name="home")).to_be_in_viewport()
    heading.click()
    tab.reload()
    expect(last).to_be_visible()
    expect(private.get_by_role("link", name="home")).to_be_hidden()
    assert serious_faults(tab) == []


def test_what_is_made_goes_to_the_people_that_its_section_names(server, new_context, writer, tab):
    colleague = Writer(server, new_context(), "Colleague")
    join(writer, colleague)
    colleague.tab.goto("/")
    tab.goto("/")
    tab.get_by_role("button", name="New private page").click()
    expect(tab.locator("#section-private [aria-current]")).to_have_text("Untitled")
    tab.get_by_role("button", name="Add to Workspace").click()
    tab.get_by_role("menuitem", name="New list").click()
    expect(tab.get_by_role("radio", name="Everyone in")).to_be_checked()
    tab.get_by_label("Name", exact=True).fill("Rota")
    tab.keyboard.press("Enter")
    tab.wait_for_url("**/list/*")
    tab.get_by_role("button", name="Favourite", exact=True).click()
    expect(tab.locator("#favorites")).to_contain_text("Rota")
    expect(colleague.tab.locator("#section-workspace")).to_contain_text("Rota")
    expect(colleague.tab.locator("#sidebar")).not_to_contain_text("Untitled")
    tab.keyboard.press("Control+k")
    expect(tab.get_by_role("option").first).to_have_text("Rota")

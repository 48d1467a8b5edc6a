from playwright.sync_api import expect

from tests.support.browser import Writer, serious_faults
from tests.support.teams import join


def test_a_page_is_restricted_asked_for_and_shared_again(server, writer, tab, new_context):
    reader = Writer(server, new_context(), "Reader")
    join(writer.api, reader.api, "commenter")
    page = writer.page("Salaries")
    tab.goto(f"/page/{page}")
    tab.get_by_role("button", name="Share", exact=True).click()
    tab.get_by_role("button", name="General access").click()
    tab.get_by_role("menuitem", name="Only people added here").click()
    expect(tab.get_by_text("Reader can no longer open it")).to_be_visible()

    reader.tab.goto(f"/page/{page}")
    reader.tab.get_by_role("button", name="Ask for access").click()
    expect(tab.get_by_role("list", name="Asking for access")).to_contain_text("Reader")
    tab.goto(writer.api.get("/api/notifications").json()["notifications"][0]["linkUrl"])
    expect(tab.get_by_role("button", name="Reader: Give access")).to_be_focused()
    tab.keyboard.press("Enter")
    tab.get_by_role("menuitem", name="Editor").click()
    expect(tab.get_by_role("list", name="Asking for access")).to_have_count(0)
    tab.get_by_role("combobox", name="People").focus()
    tab.keyboard.insert_text('"Lopez, Ana" <ana@example.com>, ben@example.com nonsense,')
    tab.keyboard.press("Enter")
    expect(tab.get_by_text("“nonsense” is not an email address")).to_be_visible()
    tab.keyboard.press("Backspace")
    tab.keyboard.press("Enter")
    invited = tab.get_by_role("list", name="Invited").get_by_role("listitem")
    expect(invited).to_contain_text(["ana@example.com", "ben@example.com"])
    assert serious_faults(tab) == []

    reader.tab.reload()
    reader.tab.get_by_role("button", name="Share", exact=True).click()
    expect(reader.tab.get_by_text("Only its owners can change who has access")).to_be_visible()
    expect(reader.tab.get_by_role("button", name="Role of Reader: Editor")).to_be_visible()


def test_mentioning_a_private_list_offers_to_share_it(server, writer, tab):
    colleague = server.sign_up("Colleague")
    join(writer.api, colleague)
    table = writer.api.post("/api/lists", json={"title": "Suppliers"}).json()["data"]["id"]
    writer.edit(writer.page())
    tab.keyboard.type("@Suppliers")
    tab.get_by_role("option", name="Suppliers").click()
    offer = tab.locator(".toast", has_text="Colleague can read this page but cannot open “Suppliers”")
    offer.get_by_role("button", name="Share").click()
    expect(tab.get_by_text("can now be read by everyone in Writer's Workspace")).to_be_visible()
    assert colleague.get(f"/api/lists/{table}").status_code == 200


def test_pasting_a_link_to_a_private_page_offers_to_share_it(server, writer, tab):
    join(writer.api, server.sign_up("Colleague"))
    private = writer.api.post("/api/pages", json={"title": "Salaries", "private": True}).json()["page"]["id"]
    writer.edit(writer.page())
    tab.locator(".ProseMirror").evaluate(
        """(element, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            element.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
        }""",
        f"{server.url}/page/{private}",
    )
    expect(tab.get_by_text("Colleague can read this page but cannot open “Salaries”")).to_be_visible()


def test_a_links_password_that_is_typed_and_left_is_set(writer, tab):
    tab.goto(address := f"/page/{writer.page()}")
    tab.get_by_role("button", name="Share", exact=True).click()
    tab.get_by_role("button", name="Create a link").click()
    tab.get_by_label("Password").fill("open sesame")
    tab.keyboard.press("Escape")
    expect(tab.get_by_text("The link has a password now")).to_be_visible()
    assert writer.api.get(f"/api/shares?thing={address}").json()["share"]["hasPassword"]


def test_a_projects_members_address_opens_its_dialog(server, writer, tab):
    project = writer.api.post("/api/projects", json={"name": "Novel"}).json()["id"]
    tab.goto(f"/project/{project}/members")
    tab.get_by_role("button", name="General access").click()
    tab.get_by_role("menuitem", name="Anyone signed in").click()
    expect(tab.get_by_role("button", name="General access: Anyone signed in can read")).to_be_visible()
    expect(tab).to_have_url(f"{server.url}/project/{project}")
    assert server.sign_up("Stranger").get(f"/api/projects/{project}").status_code == 200


def test_a_guest_whose_directory_is_taken_back_is_told_so_by_its_name(server, writer, new_context):
    guest = Writer(server, new_context(), "Guest")
    join(writer.api, guest.api)
    writer.api.post("/api/files/mkdir", json={"parent_path": "home", "name": "Artwork"}).raise_for_status()
    thing = writer.api.post("/api/files/link", json={"path": "home/Artwork"}).json()["url"]
    body = {"thing": thing, "role": "editor", "email": guest.api.email}
    grant = writer.api.post("/api/access", json=body).json()["grant"]
    guest.tab.goto("/inbox")
    expect(guest.tab.locator("#inbox-link .badge")).to_have_text("1")
    guest.tab.get_by_role("link", name="Open it").click()
    expect(guest.tab.get_by_role("heading", name="Nothing here yet")).to_be_visible()
    expect(guest.tab.locator("#inbox-link .badge")).to_have_count(0)
    writer.api.delete(f"/api/access/{grant['id']}").raise_for_status()
    expect(guest.tab.get_by_text("“Artwork” was deleted, or you no longer have access")).to_be_visible()
    expect(guest.tab.locator("#sidebar")).not_to_contain_text("Artwork")

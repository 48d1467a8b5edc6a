import re
import shlex

import pytest
from playwright.sync_api import expect

from tests.support.browser import Writer, saved, serious_faults


def test_a_newcomer_signs_up_writes_a_nested_page_and_finds_it_again(new_context):
    tab = new_context().new_page()
    tab.goto("/")
    tab.get_by_role("link", name="Create an account").click()
    tab.get_by_label("Name").fill("Newcomer")
    tab.get_by_label("Email").fill("newcomer@example.com")
    tab.get_by_label("Password").fill("a password")
    tab.get_by_role("button", name="Create account").click()
    row = tab.locator(".tree-row", has_text="Getting Started")
    row.hover()
    row.get_by_label("Add a page inside").click()
    expect(tab.locator("#title")).to_be_focused()
    tab.keyboard.type("Field notes\nThe heron came back.")
    saved(tab)
    tab.locator("#workspace").click()
    tab.get_by_role("menuitem", name="Log out").click()
    tab.get_by_label("Email").fill("newcomer@example.com")
    tab.get_by_label("Password").fill("a password")
    tab.keyboard.press("Enter")
    tab.locator("#page-tree").get_by_role("link", name="Field notes").click()
    expect(tab.locator("#crumbs")).to_contain_text("Getting Started")
    expect(tab.locator(".ProseMirror")).to_have_text("The heron came back.")


def test_a_new_key_is_shown_once_with_a_command_that_works(server, tab):
    tab.goto("/settings/api-keys")
    tab.get_by_label("Name").fill("Nightly job")
    tab.get_by_role("button", name="Create key").click()
    expect(tab.locator("#keys")).to_contain_text("Nightly job")
    _, _, header, url = shlex.split(tab.locator("#curl").inner_text())
    script = server.client(headers=dict([header.split(": ")]))
    assert script.get(url).json()["pages"]
    tab.reload()
    assert not re.search("nf_sk_[0-9a-f]{64}", tab.content())
    tab.get_by_role("button", name="Revoke").click()
    tab.get_by_role("dialog").get_by_role("button", name="Revoke").click()
    expect(tab.get_by_text("No keys yet")).to_be_visible()
    assert script.get(url).status_code == 401


def test_settings_are_saved_and_shown_at_once(writer, tab):
    tab.goto("/settings/workspace")
    tab.get_by_label("Name", exact=True).fill("Studio")
    tab.keyboard.press("Enter")
    expect(tab.locator("#workspace")).to_contain_text("Studio")
    tab.goto("/settings")
    tab.get_by_label("Theme").select_option("dark")
    tab.reload()
    expect(tab.locator("html")).to_have_css("color-scheme", "dark")


def test_the_api_viewer_and_the_browsable_api_work(writer, tab):
    tab.goto("/api/docs")
    tab.get_by_placeholder("Filter by tag").fill("v1")
    tab.get_by_text("v1 pages").click()
    expect(tab.get_by_role("button", name="POST /api/v1/pages/{id}/move", exact=True).first).to_be_visible()
    tab.goto("/api/pages")
    tab.locator("textarea").fill('{"title": "From the form"}')
    tab.get_by_role("button", name="POST").click()
    expect(tab.locator(".response-info")).to_contain_text("From the form")


@pytest.mark.front_end
@pytest.mark.parametrize(("scheme", "width"), [("light", 1280), ("dark", 390)])
def test_screens_are_accessible_and_fit(server, new_context, scheme, width):
    options = {"color_scheme": scheme, "viewport": {"width": width, "height": 800}}
    writer, visitor = Writer(server, new_context(**options)), new_context(**options).new_page()
    writer.api.delete(f"/api/pages/{writer.page()}")
    demos = [f"/page/{page['id']}" for page in writer.api.get("/api/pages").json()["pages"]]
    project = "/project/" + writer.api.post("/api/projects", json={"name": "Novel"}).json()["id"]
    document = writer.api.post("/api/documents", json={"name": "Part/One", "content": "# Words"}).json()
    table = writer.api.post("/api/lists", json={"title": "Things"}).json()["data"]["id"]
    tag = writer.api.post("/api/tags", json={"name": "Tag"}).json()["tag"]["id"]
    inside = [
        *(
            project + part
            for part in ("", "?share=" + project, "/compare", f"/folder/{document['folder_id']}")
        ),
        *(f"{project}/document/{document['id']}{part}" for part in ("", "/history")),
        *("/project", "/lists", f"/list/{table}", "/files/home", "/search?q=page", f"/tag/{tag}", "/import"),
        *("/settings/backup", "/accounts/password/change/", "/accounts/2fa/", f"{demos[0]}/history"),
        "/",
        "/trash",
        "/tags",
        "/templates",
        "/inbox",
        "/settings",
        "/settings/api-keys",
        "/settings/workspace",
        "/accounts/email/",
        *demos,
    ]
    outside = ["/accounts/login/", "/accounts/signup/", "/accounts/password/reset/", "/nothing"]
    for tab, addresses in ((writer.tab, inside), (visitor, outside)):
        for address in addresses:
            tab.goto(address)
            assert serious_faults(tab) == [], address
            assert tab.evaluate("document.documentElement.scrollWidth") <= width, address

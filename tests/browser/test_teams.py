from playwright.sync_api import expect

from tests.support.browser import Writer, serious_faults
from tests.support.documents import doc
from tests.support.teams import join

PAINTED = (
    "[...CSS.highlights.get('comment') ?? []].map(range => range.startContainer.data + '|' + range).join()"
)


def painted(tab, text):
    for _ in range(300):
        if tab.evaluate(PAINTED) == text:
            return
        tab.wait_for_timeout(50)
    assert tab.evaluate(PAINTED) == text


def test_a_newcomer_joins_by_a_link_and_the_browser_remembers_the_workspace(writer, tab, new_context):
    tab.goto("/settings/workspace")
    tab.get_by_label("Email").fill("nia@example.com")
    tab.get_by_role("button", name="Invite").click()
    guest = new_context().new_page()
    guest.goto(tab.locator("#invitation-link").inner_text())
    tab.keyboard.press("Escape")
    guest.get_by_role("link", name="Create an account").click()
    guest.get_by_label("Name").fill("Nia")
    guest.get_by_label("Password").fill("long enough")
    guest.get_by_role("button", name="Create account").click()
    guest.get_by_role("button", name="Join").click()
    guest.get_by_role("link", name="Trash").click()
    expect(guest.locator("#workspace")).to_contain_text("Writer's")
    tab.get_by_label("Role of Nia").select_option("viewer")
    expect(guest.get_by_role("button", name="New page")).to_have_count(0)
    assert serious_faults(tab) == []
    guest.locator("#workspace").click()
    guest.get_by_role("menuitem", name="Nia's").click()
    expect(guest.locator("#workspace")).to_contain_text("Nia's")


def test_a_comment_follows_its_words_and_unsent_text_is_kept(server, writer, tab, new_context):
    reader = Writer(server, new_context(), "Reader")
    join(writer.api, reader.api, "viewer")
    page = writer.page(content=doc("Not Friday.", "We ship on Friday."))
    reader.tab.goto(f"/page/{page}")
    expect(reader.tab.get_by_text("View only")).to_be_visible()
    editor = writer.edit(page)
    editor.evaluate("element => element.editor.commands.setTextSelection({from: 25, to: 31})")
    tab.get_by_role("toolbar").get_by_role("button", name="Comment").click()
    tab.keyboard.type("Too soon, @rea")
    tab.get_by_role("option", name="Reader").click()
    tab.keyboard.press("Control+Enter")
    for each in (tab, reader.tab):
        painted(each, "We ship on Friday.|Friday")
        expect(each.locator(".comment .person")).to_have_text("@Reader")

    tab.get_by_role("button", name="Reply").click()
    tab.keyboard.type("Half")
    writer.api.post(f"/api/pages/{page}/comments", json={"body": "Meanwhile"})
    expect(tab.locator(".thread")).to_have_count(2)
    tab.keyboard.type(" a thought")
    tab.reload()
    expect(tab.get_by_label("Write a reply")).to_have_value("Half a thought")
    assert serious_faults(tab) == []

    writer.api.patch(f"/api/pages/{page}", json={"content": doc("Is it Friday?", "We ship later.")})
    expect(tab.get_by_text("no longer in the page")).to_be_visible()
    painted(reader.tab, "")
    tab.locator(".thread").last.get_by_role("button", name="Resolve").click()
    expect(reader.tab.locator("#comments-button")).to_have_text("1")


def test_a_removed_member_is_told_on_the_screen_that_they_have_open(server, writer, new_context):
    reader = Writer(server, new_context(), "Reader")
    membership = join(writer.api, reader.api, "viewer")
    with reader.tab.expect_response(lambda response: "/api/events?" in response.url):
        reader.tab.goto(f"/page/{writer.page()}")
    writer.api.delete(membership).raise_for_status()
    expect(reader.tab.get_by_text("you no longer have access")).to_be_visible()
    reader.tab.get_by_role("button", name="Go home").click()
    expect(reader.tab.locator("#workspace")).to_contain_text("Reader's")


def test_a_mistyped_address_is_refused_beside_its_field_and_the_only_owner_cannot_step_down(writer, tab):
    tab.goto("/settings/workspace")
    tab.get_by_label("Email addresses").fill("sam@harbour")
    tab.keyboard.press("Enter")
    expect(tab.locator("#invite-refusal")).to_have_text("“sam@harbour” is not an email address.")
    expect(tab.get_by_label("Email addresses")).to_have_value("sam@harbour")
    expect(tab.get_by_role("list", name="Members")).to_contain_text("Owner")
    expect(tab.get_by_label("Role of Writer")).to_have_count(0)

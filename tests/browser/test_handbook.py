"""Meeting notes with tasks, and a handbook that is published as a site."""

import re

import pytest
from playwright.sync_api import expect

from apps.richtext.markdown import from_markdown
from tests.support.browser import Writer, focus_end, saved, serious_faults
from tests.support.editing import pick, select
from tests.support.teams import join

pytestmark = pytest.mark.front_end

PHONE = {"viewport": {"width": 390, "height": 780}, "is_mobile": True, "has_touch": True}


def test_a_task_with_a_name_reaches_that_persons_home_and_is_ticked_there(server, new_context, writer, tab):
    colleague = Writer(server, new_context(**PHONE), "Colleague")
    join(writer.api, colleague.api)
    editor = writer.edit(writer.page("Monday"))
    tab.keyboard.type("[] Book the ferry ")
    pick(tab, "@Coll", "Colleague")
    pick(tab, "@4 March 2031", "Mar 4, 2031")
    tab.keyboard.type("\nPay ")
    pick(tab, "@Wri", "Writer")
    saved(tab)

    colleague.tab.goto("/")
    tasks = colleague.tab.locator(".my-tasks li")
    expect(tasks).to_have_text([re.compile(r"Book the ferry\s+Mar 4, 2031\s+Monday")])
    assert serious_faults(colleague.tab) == []
    tasks.get_by_role("checkbox").click()
    expect(editor.get_by_role("checkbox").first).to_be_checked()
    colleague.tab.get_by_role("button", name="Undo").click()
    expect(editor.get_by_role("checkbox").first).not_to_be_checked()

    expect(tasks).to_have_count(1)
    select(tab, "ferry")
    tab.keyboard.type("boat")
    saved(tab)
    tasks.get_by_role("checkbox").click()
    expect(tasks).to_contain_text("ferryboat")


def test_a_handbook_is_built_published_read_and_searched(new_context, writer, tab):
    top = writer.page("Handbook")
    text = "Ask early. %%Not in June.%%\n\n" + "Line\n\n" * 40 + "## Sick days\n\nStay in bed for $n^2$ days."
    leave = writer.page("Leave", parentId=top, content=from_markdown(text))
    writer.edit(top)
    expect(tab.locator("#subpages a")).to_have_text(["Leave"])
    pick(tab, "See [[Tools", "New subpage “Tools”")
    expect(tab.locator(".ProseMirror a.mention")).to_have_text("Tools")
    pick(tab, "/page", "Page")
    expect(tab.locator("#crumbs")).to_contain_text("Untitled")
    tab.go_back()
    expect(focus_end(tab).locator("a.mention")).to_have_text(["Tools", "Untitled"])
    tab.get_by_role("button", name="Share").click()
    tab.get_by_role("button", name="Create a link").click()
    with tab.expect_response("**/api/shares"):
        tab.get_by_label("Include subpages").click()
    link = tab.locator("#share-link").inner_text()

    for options in ({}, PHONE):
        visitor = new_context(**options).new_page()
        visitor.goto(link)
        visitor.locator("#editor").get_by_role("link", name="Tools").click()
        expect(visitor.locator("h1")).to_have_text("Tools")
        if options:
            visitor.get_by_label("Pages and search").click()
        visitor.get_by_label("Search this site").fill("bed")
        visitor.keyboard.press("Enter")
        visitor.locator(".site-results").get_by_role("link", name="Leave").click()
        expect(visitor.locator(".katex")).to_be_in_viewport()
        expect(visitor.locator("main")).not_to_contain_text("June")
        visitor.goto(link)
        visitor.goto(f"{link}/{leave}#sick-days")
        expect(visitor.get_by_role("heading", name="Sick days")).to_be_in_viewport()
        assert serious_faults(visitor) == []

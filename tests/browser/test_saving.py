import pytest
from playwright.sync_api import expect

from tests.support.browser import focus_end, saved
from tests.support.documents import doc
from tests.support.server import wait_for

SAVES = "**/api/pages/*/sync"


@pytest.fixture(autouse=True)
def _over_http(writer):
    """So that a test can lose a request or a reply."""
    writer.block_sockets()


def cut_off(writer):
    writer.context.route(SAVES, lambda route: route.abort())


def test_text_typed_offline_survives_a_reload_and_is_sent_later(writer, tab):
    writer.edit(page := writer.page(content=doc("before")))
    cut_off(writer)
    tab.keyboard.type(" and after")
    expect(tab.locator("#save-status")).to_have_text("Offline, kept on this device")
    tab.reload()
    expect(tab.locator("#editor")).to_have_text("before and after")
    writer.context.unroute(SAVES)
    saved(tab)
    assert writer.lines(page) == ["before and after"]
    assert tab.evaluate("localStorage.length") == 0


def test_leaving_at_once_loses_nothing_even_in_a_long_page(writer, tab):
    writer.edit(page := writer.page(content=doc("long " * 20_000, "last")))
    tab.keyboard.type(" words")
    tab.goto("/")
    wait_for(lambda: writer.lines(page)[-1] == "last words")


def test_a_save_that_meets_a_scripts_keeps_both_texts_and_the_caret(writer, tab):
    editor = writer.edit(page := writer.page(content=doc("first", "mine")))
    cut_off(writer)
    tab.keyboard.type(" one")
    writer.api.patch(
        f"/api/pages/{page}", json={"content": doc("above", "first", "mine", "below"), "title": "Renamed"}
    )
    writer.context.unroute(SAVES)
    expect(editor.locator("p")).to_have_text(["above", "first", "mine one", "below"])
    expect(tab.locator("#title")).to_have_text("Renamed")
    tab.keyboard.type(" two")
    saved(tab)
    assert writer.lines(page) == ["above", "first", "mine one two", "below"]


def test_a_lost_reply_doubles_nothing(writer, tab):
    writer.edit(page := writer.page(content=doc("a")))
    losing = True  # Not `unroute`, which would take a request from a handler that is still fetching it.
    writer.context.route(SAVES, lambda route: (route.fetch(), route.abort()) if losing else route.continue_())
    tab.keyboard.type("b")
    expect(tab.locator("#save-status")).to_contain_text("Offline")
    tab.keyboard.type("c")
    losing = False
    saved(tab)
    assert writer.lines(page) == ["abc"]


def test_two_tabs_keep_each_others_words(writer, tab):
    page, other = writer.page(content=doc("start")), writer.context.new_page()
    writer.edit(page)
    writer.edit(page, other)
    cut_off(writer)
    for each, words in ((tab, "\nleft"), (other, "\nright")):
        focus_end(each)
        each.keyboard.type(words)
    writer.context.unroute(SAVES)
    saved(tab), saved(other)
    assert sorted(writer.lines(page)) == ["left", "right", "start"]


def test_text_typed_into_a_page_that_is_gone_can_be_kept(writer, tab):
    writer.edit(page := writer.page())
    cut_off(writer)
    tab.keyboard.type("precious")
    writer.api.delete(f"/api/pages/{page}?permanent=true")
    writer.context.unroute(SAVES)
    expect(tab.locator("#save-status")).to_have_text("Not saved, kept on this device")
    with tab.expect_navigation():
        tab.get_by_role("button", name="Keep as a private page").click()
    assert writer.lines(kept := tab.url.rpartition("/")[2]) == ["precious"]
    assert not writer.api.get(f"/api/access?thing=/page/{kept}").json()["access"]["inherits"]
    assert tab.evaluate("localStorage.length") == 0


def test_the_status_admits_when_the_device_has_no_room(writer, tab):
    writer.edit(writer.page())
    cut_off(writer)
    tab.evaluate("""() => {
        for (let size = 2 ** 23; size > 1; size /= 2) try { localStorage[size] = "x".repeat(size) } catch {}
    }""")
    tab.keyboard.type("words")
    expect(tab.locator("#save-status")).to_have_text("Offline. Keep this tab open")

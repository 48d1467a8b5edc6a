"""Finding lost words, and bringing them back."""

import pytest
from playwright.sync_api import expect

from tests.support.browser import focus_end, saved, serious_faults
from tests.support.documents import doc, link, node, p, text
from tests.support.history import prose

pytestmark = pytest.mark.front_end


def test_a_page_that_is_written_and_wiped_comes_back_from_its_history(writer, tab):
    page, verse = writer.page("Ferry"), ["The last boat leaves at ten", "and the lamps go out behind it"]
    editor = writer.edit(page)
    focus_end(tab)
    tab.keyboard.type("\n".join(verse))
    saved(tab)
    tab.keyboard.press("Control+a")
    tab.keyboard.type("x")
    saved(tab)
    assert writer.lines(page) == ["x"]
    tab.goto(f"/page/{page}/history")
    expect(tab.locator(".versions [aria-current]")).to_contain_text(verse[0])
    tab.get_by_role("button", name="Restore").click()
    expect(editor).to_contain_text(verse[1])
    assert writer.lines(page) == verse


def test_a_long_history_opens_at_the_chosen_version_and_at_the_words_on_a_phone(writer, tab):
    paragraphs = [prose(number, 400) for number in range(40)]
    page = writer.page(content=doc(*paragraphs))
    for gone in (30, 20, 10, 35, 25):
        writer.api.post(f"/api/pages/{page}/versions")
        paragraphs.remove(prose(gone, 400))
        writer.api.patch(f"/api/pages/{page}", json={"content": doc(*paragraphs)})
    tab.set_viewport_size({"width": 390, "height": 800})
    sought = prose(30, 400)[:60]
    tab.goto(f"/page/{page}/history?q={sought}")
    expect(tab.locator(".diff del", has_text=sought)).to_be_in_viewport()
    expect(tab.get_by_role("button", name="Restore")).to_be_in_viewport()

    tab.goto(f"/page/{page}/history?view=text")
    tab.locator(".versions > a").last.click()
    expect(tab.locator(".versions [aria-current]")).to_be_in_viewport(ratio=0.9)


def test_the_history_of_a_long_text_that_was_wiped_opens_at_its_start(writer, tab):
    paragraphs = [prose(number, 900 if number == 20 else 300) for number in range(30)]
    page = writer.page(content=doc(*paragraphs))
    writer.api.patch(f"/api/pages/{page}", json={"content": doc("x")})
    tab.goto(f"/page/{page}/history")
    tab.evaluate("document.fonts.ready.then(() => new Promise(requestAnimationFrame))")
    expect(tab.locator(".diff del").first).to_be_in_viewport(timeout=1000)


def test_the_words_that_were_sought_are_marked_across_lines_and_punctuation(writer, tab):
    filler = "\n".join(prose(number, 70) for number in range(60))
    project = writer.api.post("/api/projects", json={"name": "Book"}).json()["id"]
    content = f"{filler}\nWe don’t sail, said\nthe *Ferryman* at last.\n{filler}"
    document = writer.api.post("/api/documents", json={"name": "One", "content": content}).json()["id"]
    writer.api.patch(f"/api/documents/{document}", json={"content": "x"})
    tab.goto(f"/project/{project}/document/{document}/history?q=dont sail said the ferryman")
    expect(tab.locator(".diff del", has_text="We don’t sail")).to_be_in_viewport()
    marked = tab.evaluate("[...CSS.highlights.get('sought')].map(String)")
    assert marked == ["don’t sail, saidthe *Ferryman"]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_text_that_came_or_went_can_be_read_whatever_its_style(writer, tab, scheme):
    def styled(word):
        marks = [
            ["code"],
            ["highlight"],
            [link("https://example.org")],
            [link("https://example.org"), "code"],
        ]
        line = p(*(part for each in marks for part in (text(word, *each), " and ")))
        done = node("taskList", node("taskItem", line, checked=True))
        return doc(line, node("blockquote", line), done)

    page = writer.page(content=styled("harbour"))
    writer.api.post(f"/api/pages/{page}/versions")
    writer.api.patch(f"/api/pages/{page}", json={"content": styled("lighthouse")})
    tab.emulate_media(color_scheme=scheme)
    tab.goto(f"/page/{page}/history")
    expect(tab.locator(".diff blockquote del code").first).to_be_visible()
    expect(tab.locator(".diff blockquote ins code").first).to_be_visible()
    assert serious_faults(tab) == []

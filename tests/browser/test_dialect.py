"""Writing formulas, notes, columns, anchors and embeds, and pasting text."""

import re

import pytest
from playwright.sync_api import expect

from apps.richtext.anchors import slug
from apps.richtext.markdown import from_markdown, to_markdown
from tests.support.browser import focus_end, paste, saved, serious_faults
from tests.support.documents import doc, node, p
from tests.support.editing import choose, editor_in, load, pick, select, shape

pytestmark = pytest.mark.front_end

VIDEO = "https://youtu.be/aqz-KE-bpKQ"
SLOW_NETWORK = """const send = fetch;
    window.fetch = (...given) => new Promise((go) => setTimeout(go, 200)).then(() => send(...given)); 0"""
LETTER = "12 Quay Street\nOban\nPA34 4LW\n1. Ring\n2*3*4 m\n\\\\server\\docs\\_old\ncp __init__.py out/"


def markdown(writer, page):
    return to_markdown(doc(*writer.saved_blocks(page)))


def test_plain_text_is_pasted_whole_and_markdown_is_converted_with_a_way_back(writer, tab):
    page = writer.page()
    editor = writer.edit(page)
    paste(tab, plain=LETTER)
    assert shape(tab).split(" | ") == LETTER.split("\n")

    load(tab, p())
    paste(tab, plain=f"## Trip\n\n==Tides==[^1] $a*b*c$\n{LETTER}\n\n[^1]: Low at six.")
    expect(editor.locator("h2")).to_have_text("Trip")
    expect(editor.locator(".katex")).to_be_visible()
    for line in ("2*3*4 m", "\\\\server\\docs\\_old", "cp __init__.py out/"):
        expect(editor).to_contain_text(line)
    tab.get_by_role("button", name="Keep as plain text").click()
    assert shape(tab).startswith("## Trip | ==Tides==[^1] $a*b*c$ | 12 Quay Street")

    load(tab, p())
    paste(tab, html="10<sup>6</sup> H<span style='vertical-align: sub'>2</span>O", plain="106 H2O")
    tab.keyboard.press("Enter")
    paste(tab, plain=VIDEO)
    editor.get_by_role("link", name="Play on YouTube").click()
    expect(editor.locator("iframe")).to_have_attribute("src", re.compile("youtube-nocookie.com/embed/aqz"))
    assert markdown(writer, page) == f"10<sup>6</sup> H<sub>2</sub>O\n\n![]({VIDEO})\n"


def test_formulas_notes_colours_and_columns_as_they_are_typed(writer, tab):
    page = writer.page()
    editor = writer.edit(page)
    tab.keyboard.type("Area $r^2$ costs $4 and $7 %%or less%% now[^]Per day.")
    select(tab, "Area", "Area")
    tab.get_by_label("Colour").click()
    choose(tab, "Red")
    tab.get_by_label("More formatting").click()
    choose(tab, "Centre")
    editor.locator('[data-type="mathInline"]').click()
    tab.get_by_label("Formula in TeX").fill(r"\pi r^2")
    tab.keyboard.press("Enter")
    expect(editor.locator('sup[data-number="1"]')).to_be_visible()
    assert markdown(writer, page) == (
        '<div align="center">\n\n<span style="color: red">Area</span> $\\pi r^2$ costs \\$4 and \\$7 '
        "%%or less%% now[^1]\n\n</div>\n\n[^1]: Per day.\n"
    )
    assert serious_faults(tab) == []

    load(tab, p())
    pick(tab, "/three", "Three columns")
    tab.keyboard.type("Left")
    editor.locator('[data-type="columnItem"]').nth(1).click()
    tab.keyboard.press("Backspace")
    assert shape(tab) == "columnList(columnItem(Left); columnItem()) | "
    tab.keyboard.press("Control+/")
    choose(tab, "Remove the columns, keep the text")
    assert shape(tab).startswith("Left | ")


def test_private_words_stay_private_however_they_are_typed_and_edited(writer, tab):
    page = writer.page()
    editor = writer.edit(page)
    tab.keyboard.type("a%% 50% $y^2$ %% b\n%%\nhidden\n%%c d e")
    select(tab, "c ")
    tab.keyboard.type("%%")
    select(tab, " e")
    tab.keyboard.type("%%")
    assert markdown(writer, page) == "a%% 50\\% $y^2$ %% b\n\n<p></p>\n\n%%hidden%%\n\nc %%d e%%\n"

    tab.reload()
    expect(editor.locator('[data-type="privateNote"] [data-type="mathInline"]')).to_be_visible()
    select(tab, " b")
    tab.keyboard.type("!")
    assert markdown(writer, page).startswith("a%% 50\\% $y^2$ %% b!")

    load(tab, "Open", node("privateBlock", "Secret"))
    for words, keys in (("Open", ["Delete"]), ("Secret", ["Home", "Backspace"])):
        select(tab, words)
        for key in keys:
            tab.keyboard.press(key)
        assert shape(tab).endswith("privateBlock(Secret)")
    select(tab, "pen", "Sec")
    tab.keyboard.press("Backspace")
    assert shape(tab) in ("O | privateBlock(ret)", "O<privateNote>ret")

    load(tab, node("privateBlock", "Secret"))
    select(tab, "Secret")
    tab.keyboard.type("[^]Hidden")
    editor.get_by_text("Secret").click()
    tab.keyboard.press("End")
    tab.keyboard.type("\n\nOpen")
    tab.evaluate("dispatchEvent(new Event('beforeprint'))")
    tab.emulate_media(media="print")
    assert editor.inner_text().split() == ["Open"]


def test_typing_on_before_the_server_has_answered_loses_nothing(writer, tab):
    guide, page = writer.page("Guide"), writer.page()
    editor = writer.edit(page)
    tab.evaluate(SLOW_NETWORK)
    tab.keyboard.type("Call @4 March 2031\nabout [[Guide]]and [[Brand new\ntoday")
    expect(editor).to_have_text("Call Mar 4, 2031 about Guide and Brand new today")
    assert f"[Guide](/page/{guide})" in markdown(writer, page)

    for source in ("One", "Two"):
        load(tab, *writer.saved_blocks(page), p())
        focus_end(tab)
        paste(tab, plain=f"Claim[^1]\n\n[^1]: {source}")
        expect(editor.locator('[data-type="footnote"]').last).to_have_text(source)
    assert markdown(writer, page).endswith("Claim[^1]\n\n[^1]: One\n\nClaim[^2]\n\n[^2]: Two\n")


def test_links_to_headings_and_blocks_outlast_rewording(writer, tab):
    headings = ["Winter care!", "Größe & “Form” — 日本語", "Winter care"]
    filler = "\n\n".join(["Line"] * 40)
    text = (
        "[TOC]\n\n"
        + "".join(f"{filler}\n\n## {each}\n\n" for each in headings)
        + f"Water weekly.\n\n{filler}"
    )
    guide = writer.page("Guide", content=from_markdown(text))
    writer.context.grant_permissions(["clipboard-read", "clipboard-write"])
    editor = writer.edit(guide)
    names = [slug(headings[0]), slug(headings[1]), "winter-care-1"]
    expect(editor.locator("nav a")).to_have_count(3)
    assert (
        editor.locator("nav a").evaluate_all("all => all.map((a) => a.getAttribute('href').slice(1))")
        == names
    )

    select(tab, "Winter care!")
    tab.keyboard.type(" And frost")
    editor.get_by_text("Water weekly.").click()
    tab.keyboard.press("Control+/")
    choose(tab, "Copy link")
    expect(tab.locator(".toast")).to_have_text("Copied")
    copied = tab.evaluate("navigator.clipboard.readText()")
    tab.keyboard.press("Home")
    tab.keyboard.press("Enter")
    saved(tab)
    for address, words in ((f"/page/{guide}#Winter%20care", "And frost"), (copied, "Water weekly.")):
        tab.goto("/")
        tab.goto(address)
        expect(editor_in(tab).locator("h2, p").filter(has_text=words)).to_be_in_viewport()

    page = writer.page()
    editor = writer.edit(page)
    paste(tab, plain=f"{writer.server.url}/page/{guide}")
    expect(editor.locator("a.mention")).to_have_text("Guide")
    tab.keyboard.type(" ")
    paste(tab, plain=f"{writer.server.url}/page/{guide}#winter-care")
    editor.get_by_role("link", name="Guide > Winter care! And frost").click()
    expect(editor_in(tab).locator("h2").first).to_be_in_viewport()


def test_an_embed_follows_its_source_while_the_page_is_edited(writer, tab):
    guide = writer.page("Guide", content=from_markdown("## Summer\n\nWater $x^2$.\n\n## Winter\n\nRest."))
    editor = writer.edit(writer.page("Host"))
    pick(tab, "/embed", "Embed a page")
    for label in ("Guide", "Summer"):
        tab.get_by_role("dialog").get_by_role("option", name=label).click()
    embed = editor.locator('[data-type="pageEmbed"]')
    expect(embed.locator(".katex")).to_be_visible()
    expect(embed).not_to_contain_text("Rest.")

    writer.api.patch(f"/api/pages/{guide}", json={"content": from_markdown("## Summer\n\nShade.")})
    expect(embed).to_contain_text("Shade.")


def test_every_new_node_survives_being_opened_and_edited(writer, tab):
    text = (
        'A[^1] $x$ %%b%% <mark data-color="blue">c</mark> '
        '<time datetime="2026-03-04">2026-03-04</time> ^abc\n\n'
        "> [!tip]- Folded\n> Hidden\n\n%%\n\nPrivate\n\n%%\n\n[TOC]\n\n[^1]: Note\n\n"
        '[a.mp3](/a.mp3 "Attachment, 1 bytes, type audio/mpeg")\n\nEnd'
    )
    page = writer.page(content=from_markdown(text))
    editor = writer.edit(page)
    expect(editor.get_by_text("Hidden")).to_be_hidden()
    editor.get_by_label("Show or hide").click()
    expect(editor.get_by_text("Hidden")).to_be_visible()
    expect(editor.locator("audio[controls]")).to_be_visible()
    focus_end(tab)
    tab.keyboard.type("!")

    assert markdown(writer, page) == text + "!\n"

import pytest
from playwright.sync_api import expect

from tests.support.browser import paste
from tests.support.documents import p
from tests.support.editing import load, select, shape

pytestmark = pytest.mark.front_end


def github_task(words, attribute="", nested=""):
    return (
        '<li class="task-list-item enabled"><span class="handle"><svg aria-hidden="true"></svg></span>'
        f'<input type="checkbox" class="task-list-item-checkbox" {attribute}>'
        f"<span> </span>{words}{nested}</li>"
    )


def google_task(words, ticked):
    style = f"text-decoration:{'line-through' if ticked else 'none'};white-space:pre-wrap"
    return (
        f'<li dir="ltr" role="checkbox" aria-checked="{str(ticked).lower()}" style="{style}">'
        '<img src="data:image/png;base64,iVBORw0KGgo=" aria-roledescription="checkbox">'
        f'<p dir="ltr" role="presentation"><span style="{style}">{words}</span></p></li>'
    )


def word_item(marker, words, level=1, name="l0"):
    return (
        f"<p class=MsoListParagraph style='text-indent:-18.0pt;mso-list:\n{name} level{level} lfo1'>"
        f"<![if !supportLists]><span style='font-family:Symbol'><span style='mso-list:Ignore'>{marker}<span\n"
        f"style='font:7.0pt \"Times New Roman\"'>&nbsp;&nbsp; </span></span></span>"
        f"<![endif]>{words}<o:p></o:p></p>\n"
    )


def from_word(*parts):
    head = "<head><style><!-- @list l0:level1 {mso-level-number-format:bullet;} --></style></head>"
    body = f"<body lang=EN-GB>\n<!--StartFragment-->\n{''.join(parts)}<!--EndFragment--></body>"
    return f"<html>{head}{body}</html>"


GITHUB = f"""<ul class="contains-task-list">
{github_task("Pack", 'checked=""', f"<ul>{github_task('<b>Rope</b>')}</ul>")}
{github_task("Sail")}
<li>Plain</li></ul>"""
GOOGLE = (
    '<meta charset="utf-8"><b style="font-weight:normal;" id="docs-internal-guid-1"><ul>'
    f"{google_task('Pack', False)}<ul>{google_task('Rope', True)}</ul>{google_task('Sail', True)}</ul></b>"
)
CASES = {
    GITHUB: "tasks(✓Pack tasks(<bold>Rope); Sail) | ul(Plain)",
    GOOGLE: "tasks(Pack tasks(✓Rope); ✓Sail)",
    "<ul>\n<li>[x]  Pack</li>\n<li>[ ]  Sail</li>\n</ul>": "tasks(✓Pack; Sail)",
    '<ul><li><div class="checkbox checkbox-on"></div> <span>Pack</span></li></ul>': "tasks(✓Pack)",
    "<ul><li><code>[x] </code>is a box</li></ul>": "ul(<code>[x] is a box)",
    from_word(
        word_item("·", "Food"),
        word_item("o", "<b>Bread</b>", 2),
        word_item("§", "Rye", 3),
        word_item("·", "Water"),
        "<p class=MsoNormal>Then:<o:p></o:p></p>",
        word_item("3.", "Cast off", name="l1"),
        word_item("a.", "Bow", 2, "l1"),
        word_item("4.", "Sail", name="l1"),
    ): "ul(Food ul(<bold>Bread ul(Rye)); Water) | Then: | ol(Cast off ol(Bow); Sail)",
}


def test_checklists_and_words_lists_arrive_as_lists_and_a_picture_that_cannot_is_named(writer, tab):
    editor = writer.edit(writer.page())
    for html, expected in CASES.items():
        load(tab, p())
        paste(tab, html=html, plain="words")
        assert shape(tab) == expected
    expect(editor.locator("ol").first).to_have_attribute("start", "3")
    load(tab, "Before")
    select(tab, "Before")
    paste(tab, html=GOOGLE, plain="words")
    assert shape(tab) == f"Before | {CASES[GOOGLE]}"
    expect(tab.locator(".toast")).to_have_count(0)

    load(tab, p())
    pictures = (
        '<img src="file:///C:/Temp/clip_image002.png"><img src="cid:part1"><img src="/static/favicon.svg">'
    )
    paste(tab, html=from_word(f"<p>Map</p><p>{pictures}</p><p>End</p>"), plain="Map End")
    expect(tab.locator(".toast")).to_contain_text("2 pictures could not be pasted")
    assert shape(tab) == "Map | inlineImage() | End"
    expect(editor.locator("img[src]")).to_have_attribute("src", "/static/favicon.svg")

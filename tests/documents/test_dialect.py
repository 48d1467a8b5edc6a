"""Documents read the same Markdown as pages do."""

import re

import pytest

from apps.documents.markdown.words import count_words
from tests.support.html import Rendered
from tests.support.people import SECRET, ok


@pytest.fixture
def book(project):
    one = f"Tides.[^1] %%{SECRET}%% $a*b$ [[2 Guide#Winter care]]\n\n![[2 Guide#Summer]]\n\n[^1]: First note."
    two = f"## Summer\n\nWater. %%{SECRET}%% ^k7f2a1\n\n## Winter care\n\nRest.[^1]\n\n[^1]: Second note."
    return project.document("1 Tides", one)["id"], project.document("2 Guide", two)["id"]


def compiled(project, format):
    return project.person.get(f"{project.url}/compile?format={format}").getvalue().decode()


def test_a_preview_shows_notes_formulas_and_embedded_sections(owner, project, book):
    html = ok(owner.get(f"/api/documents/{book[0]}/preview"))["html"]

    assert f'title="Private note">{SECRET}</span>' in html
    assert '<span data-type="mathInline"><code>a*b</code></span>' in html
    assert f'/document/{book[1]}?version=1#text-winter-care"' in html
    assert [word in html for word in ("Water.", "First note.", "Rest.", "^k7f2a1")] == [
        True,
        True,
        False,
        False,
    ]


def test_each_chapter_keeps_its_footnote_and_no_private_note_is_compiled(project, book):
    markdown, html = compiled(project, "markdown"), compiled(project, "html")

    assert re.findall(r"\[\^[\w-]+\]:.*", markdown) == ["[^1]: First note.", "[^1-2]: Second note."]
    ids = [given["id"] for _, given in Rendered(html).tags if "id" in given]
    assert len(ids) == len(set(ids))
    assert set(re.findall('href="#([^"]*)"', html)) <= set(ids)
    assert SECRET not in markdown + html


def test_a_manuscripts_markdown_has_its_embeds_and_links_written_out(project, book):
    first = compiled(project, "markdown").partition("[^1]: First")[0]

    assert "[2 Guide > Winter care](#winter-care)" in first
    assert first.split()[-4:] == ["##", "Summer", "Water.", "^k7f2a1"]


def test_a_visitor_gets_no_private_note(owner, anonymous, project, book):
    token = ok(owner.post("/api/shares", {"thing": f"/project/{project.id}"}))["share"]["id"]

    html = anonymous.get(f"/share/{token}").text
    assert (html.count("Water."), SECRET in html) == (2, False)


def test_a_text_that_is_nested_too_deeply_still_keeps_its_notes_private(project):
    project.document("Deep", "> " * 300 + f"a %%{SECRET}%%")

    assert "nested too deeply" in compiled(project, "html")
    assert SECRET not in compiled(project, "html") + compiled(project, "markdown")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("One %%two three%% four ^k7f2a1", 2),
        ("One[^1] $a + b + c$\n\n[^1]: two", 3),
        ("> [!tip]- ==One==", 1),
    ],
)
def test_signs_and_private_notes_are_no_words(text, words):
    assert count_words(text) == words

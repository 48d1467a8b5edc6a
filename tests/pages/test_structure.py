"""Embeds, subpages and pasting."""

import pytest

from apps.pages.models import Page
from apps.richtext.markdown import from_markdown, to_markdown
from tests.support.access import restrict
from tests.support.backups import backup, restore
from tests.support.documents import doc, node
from tests.support.imports import imported
from tests.support.people import SECRET, ok


@pytest.fixture
def guide(owner):
    return owner.page(
        "Guide", content=from_markdown("## Summer\n\nWater.[^1]\n\n## Winter\n\nRest.\n\n[^1]: Daily.")
    )


def embedding(person, page, section=None, parent=None):
    return person.page("Host", parent, content=doc(node("pageEmbed", pageId=page, section=section)))


def text_of(person, page):
    return person.get(f"/page/{page}").text.partition('id="editor"')[2].partition('id="mention-names"')[0]


def test_an_embed_shows_its_section_as_it_is_now_to_those_who_can_open_it(owner, teammate, guide):
    host = embedding(owner, guide, "summer")
    part = f"/parts/page-embed?page={guide}&section=summer"
    exported = teammate.get(f"/api/pages/{host}/export?format=html").text.partition("<main")[2]
    for html in (text_of(teammate, host), teammate.get(part).text, exported):
        assert [word in html for word in ("Guide", "Water.", "Daily.", "Rest.")] == [True, True, True, False]

    ok(owner.patch(f"/api/pages/{guide}", {"title": SECRET, "content": doc(SECRET)}))
    assert "no longer in the page" in text_of(teammate, host)
    whole = embedding(owner, guide)
    restrict(f"/page/{guide}", owner)
    assert SECRET in text_of(owner, whole)
    assert SECRET not in text_of(teammate, whole)
    assert teammate.get(part).status_code == 404


def test_a_page_that_embeds_itself_many_times_stays_small(owner):
    page = owner.page()
    ok(owner.patch(f"/api/pages/{page}", {"content": doc("Once", *[node("pageEmbed", pageId=page)] * 30)}))

    assert text_of(owner, page).count("Once") == 21


def test_the_deepest_page_can_embed_itself_and_be_published(owner, anonymous):
    page = owner.page()
    embed = block = node("pageEmbed", pageId=page)
    for level in range(96):
        block = node("toggle", "Deeper", block, *[embed] * (level == 80))
    ok(owner.patch(f"/api/pages/{page}", {"content": doc(block)}))

    assert text_of(owner, page).count("Deeper") == 2 * 96
    assert anonymous.get(f"/share/{owner.share(page)}").text.count("<p>Deeper") == 2 * 96


def test_an_embed_is_a_backlink(owner, guide):
    embedding(owner, guide)

    assert "Host" in owner.get(f"/api/backlinks?to=/page/{guide}").text


@pytest.mark.parametrize("way", ["duplicate", "zip", "backup"])
def test_in_a_copy_embeds_and_links_to_sections_lead_to_the_copy(owner, outsider, guide, way):
    markdown = "![Guide](/page/{0}#summer)\n\n[See](/page/{0}#winter)\n"
    owner.page("Host", guide, content=from_markdown(markdown.format(guide)))
    if way == "duplicate":
        ok(owner.post(f"/api/pages/{guide}/duplicate", {"includeSubpages": True}))
    elif way == "zip":
        imported(outsider, owner.get(f"/api/pages/{guide}/export/zip").getvalue())
    else:
        restore(outsider, backup(owner))

    copy = Page.objects.exclude(parent=guide).get(title="Host")
    assert to_markdown(copy.content) == markdown.format(copy.parent_id)


def test_a_page_lists_the_subpages_that_its_reader_can_open_and_its_text_does_not_name(owner, teammate):
    top = owner.page()
    named = owner.page("Named", top)
    owner.page("Listed", top)
    owner.page(SECRET, top, private=True)
    ok(owner.patch(f"/api/pages/{top}", {"content": from_markdown(f"[Named](/page/{named})")}))

    listed = teammate.get(f"/page/{top}").text.partition('id="subpages"')[2].partition('id="backlinks"')[0]
    assert [title in listed for title in ("Listed", "Named", SECRET)] == [True, False, False]


def test_pasted_wikilinks_lead_to_the_pages_that_the_paster_can_open(owner, teammate, guide):
    owner.page(SECRET, private=True)
    pasted = f"[[Guide]], [[Guide#Winter]], [[{SECRET}]]\n\n![[Guide#Summer]]"

    content = ok(teammate.post(f"/api/pages/{guide}/paste", {"markdown": pasted}))["content"]

    assert to_markdown(content).split("\n\n") == [
        f"[Guide](/page/{guide}), [Guide > Winter](/page/{guide}#winter), [[{SECRET}]]",
        f"![Guide](/page/{guide}#summer)\n",
    ]


def test_only_the_markdown_export_has_private_notes(owner):
    page = owner.page(content=from_markdown(f"Shown %%{SECRET}%%"))

    exports = (owner.get(f"/api/pages/{page}/export?format={each}") for each in ("markdown", "html", "text"))
    assert [SECRET in each.getvalue().decode() for each in exports] == [True, False, False]

import re

import pytest
from hypothesis import given

from apps.richtext.anchors import section
from apps.richtext.links import safe_image, safe_link
from apps.richtext.markdown import from_markdown
from apps.richtext.to_html import to_html
from apps.richtext.to_text import to_text
from tests.support import strategies
from tests.support.documents import doc, node
from tests.support.html import Rendered

GUIDE = "## Care\n\nA. ^first\n\n### Winter care!\n\nB.[^1]\n\n## Care\n\nC.\n\n[^1]: Note."


def html(markdown, **options):
    return to_html(from_markdown(markdown), **options)


def ids(markdown):
    return re.findall(' id="([^"]*)"', html(markdown))


def test_headings_are_named_by_their_words_and_blocks_by_their_anchors():
    assert ids(GUIDE)[:4] == ["text-care", "text-first", "text-winter-care", "text-back:1"]
    assert "text-care-1" in ids(GUIDE)


def test_no_private_word_is_in_a_name_or_in_the_contents():
    page = html("[TOC]\n\n## Tools %%secret%%\n\n%%\n\n## Secret\n\n%%")

    assert re.findall(' id="([^"]*)"', page) == ["text-tools"]
    assert Rendered(page.partition("</nav>")[0]).text == "Tools"


def test_an_anchor_outranks_a_heading_that_has_come_to_have_its_words():
    assert ids('# Plan\n\n# Old plan<a id="plan"></a>') == ["text-plan-1", "text-plan", "text-old-plan"]


@pytest.mark.parametrize("fragment", ["winter-care", "Winter%20care!", "Care#Winter care"])
def test_a_section_is_its_heading_and_all_under_it(fragment):
    assert to_text(doc(*section(from_markdown(GUIDE), fragment))) == "Winter care!\nB.[1]"


def test_links_within_the_text_and_its_contents_lead_to_ids_that_exist():
    page = html(f"[TOC]\n\n[Jump](#Winter%20Care) [Up](#^first)\n\n{GUIDE}", key="k")

    targets = re.findall('href="#([^"]*)"', page)
    assert len(targets) == 7
    assert set(targets) <= set(re.findall(' id="([^"]*)"', page))


def test_footnotes_are_numbered_as_they_are_met_and_follow_the_text():
    page = html("[^z]: Last\n\n[^a]: First\n\nOne[^a] two[^z] three[^a]")

    assert Rendered(page).text == "One1 two2 three1First↑Last↑"


def test_each_block_takes_the_direction_of_its_first_letter():
    page = html("1. **שלום** world\n\nHello שלום")

    assert re.findall(r'<(\w+) dir="(\w+)"', page) == [
        ("ol", "rtl"),
        ("li", "rtl"),
        ("p", "rtl"),
        ("p", "ltr"),
    ]
    assert "dir=" not in html("Hello")


@pytest.mark.parametrize(
    ("address", "player"),
    [
        ("https://youtu.be/aqz-KE-bpKQ?t=90", "https://www.youtube-nocookie.com/embed/aqz-KE-bpKQ?start=90"),
        ("https://vimeo.com/76979871", "https://player.vimeo.com/video/76979871?dnt=1"),
        ("https://youtube.com.example.org/watch?v=aqz-KE-bpKQ", None),
        ("javascript:alert(1)//https://youtu.be/aqz-KE-bpKQ", None),
    ],
)
def test_only_youtube_and_vimeo_get_a_player(address, player):
    (_, (_, attributes)) = Rendered(to_html(doc(node("videoEmbed", src=address)))).tags

    assert attributes.get("data-player") == player


@given(strategies.documents | strategies.loose_documents)
def test_no_document_gives_anything_live(document):
    for tag, attributes in Rendered(to_html(document)).tags:
        assert tag not in ("script", "style", "iframe", "object", "form", "svg")
        assert not any(name.startswith("on") for name in attributes)
        assert safe_link(attributes.get("href", "/"))
        assert safe_image(attributes.get("src", "/"))
        assert attributes.get("id", "text-").startswith("text-")
        assert re.fullmatch(r"|text-align: \w+|width: \d+px", attributes.get("style", ""))

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.imports.reading.bundle import open_bundle
from apps.imports.reading.drafting import Drafter
from apps.imports.reading.outline import Outline
from apps.imports.report import Report
from apps.pages.services.repair import tree_problems
from apps.richtext.document import validate, walk
from apps.richtext.to_text import to_text
from tests.support.documents import PNG, doc, lines, link, node, p, text
from tests.support.imports import addresses, imported, noted, tree
from tests.support.strategies import markdown_texts
from tests.support.zips import zipped


def drafted(files):
    """The pages' fields, without the database."""
    with open_bundle(io.BytesIO(zipped(files)), Report()) as bundle:
        outline = Outline(bundle, "Vault.zip", lambda: None)
        return [draft.fields for draft in Drafter(None, outline, 100, lambda: None).drafts()]


def test_folders_become_pages_and_a_folder_note_speaks_for_its_folder(owner):
    names = [
        "b/10.md",
        "b/2.md",
        "a.md",
        "a/x.md",
        "c/README.MD",
        "c/y.md",
        "d\\e\\f.md",
        "__MACOSX/._a.md",
        ".git/a.md",
    ]
    job = imported(owner, dict.fromkeys([*names, "01. Introduction/v1.2 notes (final)...md"], "Text"))
    pages = tree(owner)
    assert [path.removeprefix("Vault/") for path in pages] == [
        *("Vault", "01. Introduction", "01. Introduction/v1.2 notes (final).."),
        *("a", "a/x", "b", "b/2", "b/10", "c", "c/y", "d", "d/e", "d/e/f"),
    ]
    assert lines(pages["Vault/c"].content) == ["Text"]
    assert addresses(pages["Vault/b"]) == [pages[f"Vault/b/{name}"].get_absolute_url() for name in (2, 10)]
    assert (job["counts"]["pages"], job["pageIds"]) == (13, [pages["Vault"].pk])
    assert not list(tree_problems())


@pytest.mark.parametrize(
    ("name", "source", "title", "kept"),
    [
        ("a.md", "---\ntitle: 1.10\n---\n# Heading", "1.10", "Heading"),
        ("a.md", "---\nname: no\n---\nText", "no", "Text"),
        ("My note.md", "# The *real* title\n\nText", "The real title", "Text"),
        ("Kyoto.md", "## Trips\n\nText", "Kyoto", "Trips\nText"),
        ("Meeting.md", "# Agenda\n# Notes", "Meeting", "Agenda\nNotes"),
        ("ch04-slices.md", '<!-- old -->\n\n<a id="x"></a>\n\n## Slices\n\nText', "Slices", "Text"),
        ("a.md", "---\n\nShe left.\n\n---\n\nHe stayed.", "a", "She left.\nHe stayed."),
        ("a.md", "---\nkey: [open\n---\nText", "a", "---\nkey: [open\n---\nText"),
        ("cafe\u0301.md", "\ufeff---\r\nx: 1\r\n---\r\nÉté".encode("utf-16-le"), "café", "Été"),
    ],
)
def test_titles_come_from_frontmatter_then_a_heading_then_the_name(name, source, title, kept):
    (page,) = drafted({name: source})
    assert (page["title"], to_text(page["content"])) == (title, kept)


def test_frontmatter_becomes_properties_and_tags_and_its_links_can_be_followed(owner):
    existing = owner.tag("trip")
    note = '---\ntags: [trip, "#japan"]\nrating: 7\ncreated: {{date}}\nin:\n  - "[[Japan]]"\n---\nText'
    imported(owner, {"Kyoto.md": note, "Japan.md": "---\ntags: japan asia\n---\n"})
    page, japan = tree(owner)["Vault/Kyoto"], tree(owner)["Vault/Japan"]
    assert page.properties == {"rating": 7, "created": "{{date}}", "in": ["Japan"]}
    assert {each.tag.name: each.tag_id for each in page.page_tags.all()}["trip"] == existing
    assert [tag.name for tag in owner.workspace.tags.all()] == ["asia", "japan", "trip"]
    assert (to_text(page.content), addresses(page)) == ("Text\nin: Japan", [japan.get_absolute_url()])


def test_wikilinks_and_links_lead_to_the_pages(owner):
    blocks = [
        "[[b]][[Bee]]",
        "**[[sub/B|the other]]**",
        "[[B#Part]]",
        "[B](sub/B.md) [it](./sub/%42.md#part)",
        "`[[B]]` \\[[B]] [[Nowhere]] [gone](x/B.md)",
        "> [!tip] Mind\n> ==this== and a == b",
    ]
    job = imported(owner, {"A.md": "\n\n".join(blocks), "sub/B.md": "---\naliases: [Bee]\n---\n"})
    target = tree(owner)["Vault/sub/B"]
    mention, to_b = node("pageMention", pageId=target.pk, pageTitle="B"), link(target.get_absolute_url())
    to_part = link(f"{target.address}#part")
    assert tree(owner)["Vault/A"].content == doc(
        p(mention, mention),
        p(text("the other", to_b, "bold")),
        p(text("B > Part", to_part)),
        p(mention, " ", text("it", to_part)),
        p(text("[[B]]", "code"), " [[B]] ", "Nowhere", " ", text("gone", link("x/B.md"))),
        node("callout", "Mind", p(text("this", "highlight"), " and a == b"), type="tip"),
    )
    assert [note["message"] for note in job["notes"]["brokenLinks"]] == ["[[Nowhere]]", "x/B.md"]
    assert job["counts"]["links"] == 6


def test_a_sites_links_stay_in_their_own_language(owner):
    imported(owner, {"de/a.md": "[B](../b/#x)", "de/b.md": "", "b.md": ""})
    assert addresses(tree(owner)["Vault/de/a"]) == [tree(owner)["Vault/de/b"].address + "#x"]


def test_embeds_become_pictures_files_and_pages_and_unlinked_files_are_kept(owner, outsider):
    note = "![[dot.png|120]]\n\n![A dot](img/dot.png)\n\n![[paper.pdf]]\n\n![[B]]\n\nOne\ntwo"
    files = {"A.md": note, "B.md": "", "img/dot.png": PNG, "paper.pdf": "%PDF", "spare.txt": "Spare"}
    job = imported(owner, {**files, ".obsidian/app.json": "{}"})
    sized, named, paper, embed, prose = tree(owner)["Vault/A"].content["content"]
    url = sized["attrs"]["src"]
    assert (sized, named) == (
        node("imageBlock", src=url, width=120),
        node("imageBlock", src=url, alt="A dot"),
    )
    assert (owner.get(url).getvalue(), outsider.get(url).status_code) == (PNG, 404)
    assert (paper["type"], paper["attrs"]["filename"]) == ("fileBlock", "paper.pdf")
    assert (embed["type"], prose) == ("pageEmbed", p("One", node("hardBreak"), "two"))
    assert owner.get(*addresses(tree(owner)["Vault/Other files"])).getvalue() == b"Spare"
    assert job["counts"]["attachments"] == 3


def test_sections_block_ids_and_sizes_of_a_vault(owner):
    guide = "Water weekly. ^k7f2a1\n\n## Winter care\n\nLess.\n\n## Summer\n\nMore."
    note = "[[Guide#^k7f2a1]] [[#Here]]\n\nSee\n![[Guide#Summer]]\n\n"
    note += "A line\n![[dot.png|320]]\n\n![boat|200](dot.png)"
    imported(owner, {"A.md": note, "Guide.md": guide, "dot.png": PNG, ".obsidian/app.json": "{}"})
    page, target = tree(owner)["Vault/A"], tree(owner)["Vault/Guide"]
    picture = addresses(page)[-1]

    assert target.content["content"][0] == node("paragraph", "Water weekly.", anchor="k7f2a1")
    assert page.content == doc(
        p(text("Guide", link(f"{target.address}#k7f2a1")), " ", text("Here", link(f"{page.address}#here"))),
        p("See"),
        node("pageEmbed", pageId=target.pk, pageTitle="Guide", section="summer"),
        p("A line"),
        node("imageBlock", src=picture, width=320),
        node("imageBlock", src=picture, alt="boat", width=200),
    )


def test_a_note_keeps_the_date_on_which_it_was_made(owner):
    dates = {"Old": "2019-03-04", "Exact": "2019-03-04T10:30:00+02:00", "Odd": "soon", "Ahead": "2999-01-01"}
    imported(owner, {f"{name}.md": f"---\ncreated: {date}\n---\nText" for name, date in dates.items()})
    made = {page.title: page.created_at for page in tree(owner).values()}

    assert (made["Old"].isoformat(), made["Exact"].isoformat()[:16]) == (
        "2019-03-04T00:00:00+00:00",
        "2019-03-04T08:30",
    )
    assert made["Odd"].year == made["Ahead"].year == made["Vault"].year


def test_bad_files_are_named_and_kept_and_do_not_stop_the_rest(owner):
    symlink = zipfile.ZipInfo("link.md")
    symlink.external_attr = 0o120777 << 16
    files = [
        ("../out.md", "x"),
        ("/abs.md", "x"),
        (symlink, "x"),
        ("binary.md", b"abc\0def"),
        ("deep.md", "> " * 300 + "x"),
    ]
    job = imported(
        owner, [*files, ("same.md", "One"), ("same.md", "Two"), ("old.md", "Café crème".encode("cp1252"))]
    )
    causes = {
        "../out.md": "'..'",
        "/abs.md": "absolute",
        "link.md": "link",
        "binary.md": "NUL",
        "deep.md": "too deeply",
    }
    assert {file: causes[file] in message for file, message in noted(job, "failed").items()} == dict.fromkeys(
        causes, True
    )
    assert {path: to_text(page.content) for path, page in tree(owner).items() if "/" in path} == {
        "Vault/deep": "deep.md",
        "Vault/old": "Café crème",
        "Vault/same": "One",
        "Vault/same (2)": "Two",
        "Vault/Other files": "binary.md",
    }
    assert noted(job, "warnings").keys() == {"same.md", "old.md"}


def test_a_guess_at_the_encoding_of_names_is_reported(owner):
    job = imported(owner, {"会议记录.md".encode("gbk"): "Text"})
    assert list(tree(owner)) == ["会议记录"]
    assert "gb18030" in noted(job, "warnings")["The zip"]


def test_pages_past_the_depth_limit_are_moved_up(owner, settings):
    settings.MAX_TREE_DEPTH = 3
    job = imported(owner, {"a/b/c/d.md": "Text"}, parentId=owner.page("Top"))
    assert list(tree(owner)) == ["Top", "Top/a", "Top/a/b", "Top/a/c", "Top/a/d"]
    assert job["counts"]["warnings"] == 2
    assert not list(tree_problems())


@settings(max_examples=60)
@given(
    markdown_texts,
    st.sampled_from(["[[B]]", "![[B|x]]", "[[#h]]", "[[ ]]", "![](B.md)", "==a=="]),
    markdown_texts,
)
def test_any_text_around_a_link_gives_a_sound_document_that_keeps_its_last_word(before, linking, after):
    source = f"Start\n\n{before}{linking}{after}".replace("<!--", "").replace("\0", "") + "\n\nomega"
    content = drafted({"A.md": source, "B.md": ""})[1]["content"]
    validate(content)
    assert "omega" in to_text(content)
    for each in walk(content):
        assert each["type"] != "text" or each["text"]
        if each["type"] in ("paragraph", "heading"):
            assert {part["type"] for part in each.get("content", [])} <= {
                "text",
                "hardBreak",
                "image",
                "pageMention",
            }


@settings(max_examples=50)
@given(
    st.lists(
        st.lists(st.sampled_from(["a", "A", "index", "a.md", " ", f"a {'1' * 32}"]), min_size=1, max_size=4),
        min_size=1,
        max_size=6,
    )
)
def test_every_file_becomes_exactly_one_page_however_the_names_collide(paths):
    pages = drafted([("/".join(parts) + ".md", f"Text {number}") for number, parts in enumerate(paths)])
    texts = [text for page in pages if (text := to_text(page["content"])).startswith("Text")]
    assert sorted(texts) == [f"Text {number}" for number in range(len(paths))]

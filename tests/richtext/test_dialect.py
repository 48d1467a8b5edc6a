"""What Scrivenry reads and writes beyond CommonMark."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin

from apps.richtext.markdown import from_markdown, reconcile, to_markdown
from apps.richtext.markdown.joining import Joiner
from apps.richtext.privacy import without_private
from apps.richtext.to_text import to_text
from tests.support import strategies
from tests.support.documents import bullets, doc, link, node, p, text

VIDEO = "https://www.youtube.com/watch?v=aqz-KE-bpKQ"
OTHER_READER = MarkdownIt().use(footnote_plugin).use(dollarmath_plugin)


def math(expression):
    return node("mathInline", expression=expression)


def ref(label):
    return node("footnoteRef", label=label)


def header(*cells):
    return node("tableRow", *(node("tableHeader", cell) for cell in cells))


def linked(address):
    return text(address, link(address))


BOTH_WAYS = [
    (r"$\{x\} \, 5\%$ and $a*b*c$", [p(math(r"\{x\} \, 5\%"), " and ", math("a*b*c"))]),
    ("$4 and $7", [p("$4 and $7")]),
    (
        "Tides.[^1]\n\n[^1]: One.\n\n    Two.",
        [p("Tides.", ref("1")), node("footnote", "One.", "Two.", label="1")],
    ),
    ("Ask 5. %%we could go lower%%", [p("Ask 5. ", text("we could go lower", "privateNote"))]),
    ("%%\n\nOne\n\n- two\n\n%%", [node("privateBlock", "One", bullets("two"))]),
    ("Water weekly. ^k7f2a1", [node("paragraph", "Water weekly.", anchor="k7f2a1")]),
    ("- a\n\n^the-list", [node("bulletList", node("listItem", "a"), anchor="the-list")]),
    ('## Frost<a id="winter-care"></a>', [node("heading", "Frost", level=2, anchor="winter-care")]),
    ("![Guide](/page/01A#summer)", [node("pageEmbed", pageId="01A", pageTitle="Guide", section="summer")]),
    (f'![]({VIDEO} "A film")', [node("videoEmbed", src=VIDEO, caption="A film")]),
    ("> [!tip]- Folded\n> Body", [node("callout", "Folded", "Body", type="tip", folded=True)]),
    ("> [!tip]+\n> Body", [node("callout", p(), "Body", type="tip", folded=False)]),
    ("[TOC]", [node("tableOfContents")]),
    ('<div align="center">\n\nA\n\n</div>', [node("paragraph", "A", textAlign="center")]),
    ('<span style="color: red">A</span>', [p(text("A", node("textColor", color="red")))]),
    (
        '<span data-type="personMention" data-id="01B">@Ada</span> '
        '<time datetime="2026-03-04">2026-03-04</time>',
        [p(node("personMention", userId="01B", name="Ada"), " ", node("dateMention", date="2026-03-04"))],
    ),
    (
        '<div data-type="columnList">\n<div data-type="columnItem">\n\nA\n\n</div>\n'
        '<div data-type="columnItem">\n\nB\n\n</div>\n</div>',
        [node("columnList", node("columnItem", "A"), node("columnItem", "B"))],
    ),
]


@pytest.mark.parametrize(("markdown", "blocks"), BOTH_WAYS)
def test_read_and_written(markdown, blocks):
    assert from_markdown(markdown) == doc(*blocks)
    assert to_markdown(doc(*blocks)) == markdown + "\n"


@pytest.mark.parametrize(
    ("markdown", "blocks"),
    [
        ("$`a_1`$ and $$b$$ here", [p(math("a_1"), " and ", math("b"), " here")]),
        ("**$5**/**$10** or $x$", [p(text("$5", "bold"), "/", text("$10", "bold"), " or ", math("x"))]),
        ("$$\na\n=\n+ b\n$$", [node("mathBlock", expression="a\n=\n+ b")]),
        ("> $$\n> a\n> - b\n> $$", [node("blockquote", node("mathBlock", expression="a\n- b"))]),
        ("```\n$$\n- a\n$$\n```", [node("codeBlock", "$$\n- a\n$$")]),
        ("A^[In brief.]", [p("A", ref("inline-1")), node("footnote", "In brief.", label="inline-1")]),
        ("%%\nOne\n%%\nSeen", [node("privateBlock", "One"), p("Seen")]),
        ("%% One\n\n- two\n%%\n\nSeen", [node("privateBlock", " One", bullets("two")), p("Seen")]),
        ("%%\n`%%`\n\n%%", [node("privateBlock", p(text("%%", "code")))]),
        ("|a|b|\n|-|-|\n^the-table", [node("table", header("a", "b"), anchor="the-table")]),
        (
            "==the **last** train==",
            [p(text("the ", "highlight"), text("last", "bold", "highlight"), text(" train", "highlight"))],
        ),
        ("**注意：**这里", [p(text("注意：", "bold"), "这里")]),
        ("![boat|200](p.png)", [node("imageBlock", src="p.png", alt="boat", width=200)]),
        ("a ![|20x10](p.png)", [p("a ", node("image", src="p.png", width=20))]),
        ("(https://example.org/ferry_(boat)).", [p("(", linked("https://example.org/ferry_(boat)"), ").")]),
        ("见https://example.org/a。", [p("见", linked("https://example.org/a"), "。")]),
        ('<a id="old-name"></a>\n\n# New', [node("heading", "New", level=1, anchor="old-name")]),
        (f'<iframe src="{VIDEO}"></iframe>', [node("videoEmbed", src=VIDEO)]),
    ],
)
def test_read(markdown, blocks):
    assert from_markdown(markdown) == doc(*blocks)


@pytest.mark.parametrize(
    "words",
    [
        *(
            "$5-$10-$20",
            "US$5 or CA$7",
            "5$/7$",
            "$HOME/$USER",
            "a == b == c",
            "a==b and c==d",
            "a ==> b <== c",
        ),
        *("100%% sure", "%% never closed", "x ^2", "10 ^100", "^[a-z]+", "[^abc]", "~5 to 6~", "^alone"),
        *("é **(a)**b", "日 ** 本 ** 語"),
    ],
)
def test_what_only_looks_like_the_dialect_stays_text(words):
    assert from_markdown(words) == doc(p(words))


def test_another_reader_finds_the_footnotes_and_the_formulas():
    html = OTHER_READER.render(to_markdown(doc(*BOTH_WAYS[0][1], *BOTH_WAYS[2][1])))

    assert r'<span class="math inline">\{x\} \, 5\%</span>' in html
    assert '<li id="fn1" class="footnote-item"><p>One.</p>\n<p>Two.' in html


def test_a_reference_without_its_note_comes_back_as_a_reference():
    assert from_markdown(to_markdown(doc(p(ref("a"))))) == doc(p(ref("a")), node("footnote", p(), label="a"))


def test_an_edit_in_markdown_leaves_other_plain_addresses_plain():
    stored = doc("https://example.org/a", "Old")

    edited = reconcile(stored, from_markdown(to_markdown(stored).replace("Old", "Old and new")))

    assert edited == doc("https://example.org/a", "Old and new")


@pytest.mark.parametrize(
    "line", ["2*3*4 m", r"\\server\docs\_old", "cp __init__.py out/", "C:\\temp\\\nnext"]
)
def test_a_guess_loses_no_character(line):
    assert to_text(from_markdown(f"**Note** {line}", breaks=True, guessed=True)) == f"Note {line}"


def test_joined_texts_keep_their_own_footnotes_and_links():
    joiner = Joiner()
    chapters = [f"{name}[^1] [map][m] [m]\r\n\r\n[^1]: Of {name}\r\n\r\n[m]: /{name}" for name in "AB"]

    first, second = map(joiner.prepared, chapters)

    assert first == chapters[0]
    assert second == "B[^1-2] [map][m-2] [m][m-2]\n\n[^1-2]: Of B\n\n[m-2]: /B"
    html = OTHER_READER.render(f"{first}\n\n{second}")
    assert (html.count('href="/A"'), html.count('href="/B"'), html.count("<p>Of ")) == (2, 2, 2)


def test_joining_takes_out_private_notes_and_their_footnotes_but_no_code():
    chapter = "A %%hidden[^x]%% b `%%kept%%`\n\n%%\n- hidden\n%%\n\n[^x]: hidden"

    assert Joiner().prepared(chapter).strip() == "A b `%%kept%%`"


@given(st.lists(strategies.documents, min_size=1, max_size=2), strategies.documents)
def test_a_private_note_is_gone_wherever_it_is_and_whatever_it_holds(around, inside):
    def hiding(document):
        secret = node("privateBlock", "classified", *inside["content"], p("classified", ref("secret")))
        footnote = node("footnote", "classified", label="secret")
        return doc(*document["content"], secret, footnote, p(text("classified", "privateNote"), "omega"))

    whole = doc(node("callout", *hiding(around[0])["content"]), *hiding(around[-1])["content"])
    markdown = to_markdown(whole)

    for shown in (without_private(whole), without_private(from_markdown(markdown))):
        assert "classified" not in to_text(shown)
        assert to_text(shown).count("omega") == 2
    assert "classified" not in Joiner().prepared(markdown)

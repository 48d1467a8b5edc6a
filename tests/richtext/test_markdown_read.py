import json

import pytest

from apps.richtext.document import InvalidDocument, walk
from apps.richtext.markdown import from_markdown
from apps.richtext.to_text import to_text
from tests.support.documents import bullets, doc, link, node, p, text


def row(kind, *cells):
    return node("tableRow", *(node(kind, cell) for cell in cells))


@pytest.mark.parametrize(
    ("markdown", "blocks"),
    [
        ("", [p()]),
        ("a\nb  \nc", [p("a b", node("hardBreak"), "c")]),
        ("Title\n===\n\n    code", [node("heading", "Title", level=1), node("codeBlock", "code")]),
        ("[a][1]\n\n[1]: /日本", [p(text("a", link("/日本")))]),
        ("![a *b*](c.png 'd')", [node("imageBlock", src="c.png", alt="a b", caption="d")]),
        ("- ![](a.png)", [bullets(p(node("image", src="a.png")))]),
        (
            "- # a\n-",
            [node("bulletList", node("listItem", p(), node("heading", "a", level=1)), node("listItem", p()))],
        ),
        ("- a\n- [X] b", [bullets("a"), node("taskList", node("taskItem", "b", checked=True))]),
        (">", [node("blockquote", p())]),
        ("> [!WARNING]\n> a", [node("callout", "a", type="warning")]),
        (
            "> [!faq]- Why *not*\n> a",
            [node("callout", p("Why ", text("not", "italic")), "a", type="faq", folded=True)],
        ),
        ("a\n$$ x^2 $$", [p("a"), node("mathBlock", expression="x^2")]),
        ("$$ is money\n\nso is $$", [p("$$ is money"), p("so is $$")]),
        ("[a](javascript:x)", [p("[a](javascript:x)")]),
    ],
)
def test_markdown(markdown, blocks):
    assert from_markdown(markdown) == doc(*blocks)


@pytest.mark.parametrize(
    ("markdown", "blocks"),
    [
        ("do it <later>", [p("do it <later>")]),
        ("<later>", [p("<later>")]),
        ("a List<b> in a <table>, or </i>", [p("a List<b> in a <table>, or </i>")]),
        ("<script>x()</script>", [p("<script>x()</script>")]),
        ("a<!-- hidden -->b\n\n<!-- hidden -->", [p("ab")]),
        ("<div>a <!-- never closed", [p("a <!-- never closed")]),
        ("<kbd>Ctrl</kbd> <SPAN>c</SPAN>", [p(text("Ctrl", "code"), " c")]),
        ('<a href="javascript:x">a</a>', [p("a")]),
        ("<div>\n  a\n  <i>b</i> &amp;\n</div><div>c</div>", [p("a ", text("b", "italic"), " &"), p("c")]),
        ("<ul><li>a<li>b</ul>", [bullets("a", "b")]),
        ('<pre><code class="language-c">a &lt; b\n</code></pre>', [node("codeBlock", "a < b", language="c")]),
        ("<details><summary><h3>a</h3></summary>b</details>", [node("toggle", "a", "b")]),
        ("<details>\n<summary>\n\na\n\n</summary>\n\nb\n\n</details>", [node("toggle", "a", "b")]),
        ("> <details>\n>\n> a\n\nb", [node("blockquote", node("toggle", "a")), p("b")]),
        ("> </blockquote>\n>\n> a", [node("blockquote", "a")]),
        ("<table>a<td>b</table>", [node("table", row("tableCell", "a", "b"))]),
        (
            "| a |\n|-|\n| <ul><li>b<li>c</ul> |",
            [node("table", row("tableHeader", "a"), row("tableCell", bullets("b", "c")))],
        ),
    ],
)
def test_raw_html(markdown, blocks):
    assert from_markdown(markdown) == doc(*blocks)


def test_a_byte_order_mark_and_windows_line_ends_change_nothing():
    clean = "# a\n\n- [ ] b\n\n```\nc\nd\n```\n\n| e |\n|-|\n"

    assert from_markdown("\ufeff" + clean.replace("\n", "\r\n")) == from_markdown(clean)


def test_frontmatter_is_kept_as_text():
    assert to_text(from_markdown("---\ntitle: a\n---\nb")) == "title: a\nb"


def test_rows_of_any_width_keep_their_cells():
    rows = [
        row("tableHeader", "a", "b", p()),
        row("tableCell", "c", "d", "e"),
        row("tableCell", "f", p(), p()),
    ]

    assert from_markdown("a | b\n--|--\nc | d | e\nf") == doc(node("table", *rows))


def test_the_depth_limit_counts_objects_and_arrays():
    assert from_markdown("> a", max_depth=7) == doc(node("blockquote", "a"))
    with pytest.raises(InvalidDocument, match="at most 7 levels"):
        from_markdown("> *a*", max_depth=7)


def test_the_deepest_document_allowed_keeps_its_text():
    assert to_text(from_markdown(">" * 97 + " a")) == "a"
    with pytest.raises(InvalidDocument, match="nested too deeply"):
        from_markdown(">" * 98 + " a")


@pytest.mark.parametrize("max_depth", [200, 1_000_000])
@pytest.mark.parametrize("opener", [">", "- ", "1. ", "<blockquote>", "<ul>", "<table>"])
def test_runaway_nesting_is_refused(opener, max_depth):
    with pytest.raises(InvalidDocument, match="nested too deeply"):
        from_markdown(opener * 10_000 + "a", max_depth=max_depth)


@pytest.mark.parametrize("run", ["[", "![", "*", "<b>", "<!--", "<![", "<a b='", "&#9", "`"])
def test_a_long_run_of_openers_stays_text(run):
    markdown = "a " + run * 10_000

    assert from_markdown(markdown) == doc(p(markdown))


def test_a_mark_nested_in_itself_is_one_mark():
    assert from_markdown("<b>" * 10_000 + "a" + "</b>" * 10_000) == doc(p(text("a", "bold")))


def test_spans_are_cut_to_size():
    document = from_markdown(f"<table><tr><td colspan={'9' * 5000} rowspan=70>a<tr><td>b")

    assert [cell["attrs"] for cell in walk(document) if "attrs" in cell] == [{"colspan": 1000, "rowspan": 2}]


def test_a_sparse_table_keeps_its_cells_and_is_not_filled_in():
    document = from_markdown("|a" * 1000 + "\n" + "|-" * 1000 + "\n" + "b\n" * 1000)

    assert to_text(document).split() == ["a"] * 1000 + ["b"] * 1000
    assert len(json.dumps(document)) < 500_000


@pytest.mark.parametrize("use", ["[a] ", "![a] "])
def test_one_long_address_cannot_be_multiplied(use):
    with pytest.raises(InvalidDocument, match="repeated too many times"):
        from_markdown(f"[a]: /{'x' * 10_000}\n\n" + use * 1000)


def test_an_address_that_is_used_often_is_a_link_each_time():
    document = from_markdown(f"[a]: /{'x' * 200}\n\n" + "[a] " * 1000)

    assert sum("marks" in each for each in walk(document)) == 1000


def test_quotes_that_run_into_the_text_around_them_are_all_read():
    assert to_text(from_markdown("> # a\nb\n" * 1000)) == "a\nb\n" * 999 + "a\nb"

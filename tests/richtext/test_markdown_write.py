import pytest

from apps.richtext.markdown import from_markdown, to_markdown
from apps.richtext.to_text import to_text
from tests.support.documents import bullets, doc, link, node, p, text

BREAK = node("hardBreak")


def table(*rows):
    """The first row is the header. A cell is its one block, or a whole cell node."""

    def cell(content, kind):
        is_cell = isinstance(content, dict) and content["type"].startswith("table")
        return content if is_cell else node(kind, content)

    kinds = ["tableHeader", *["tableCell"] * len(rows)]
    return node("table", *(node("tableRow", *(cell(c, kinds[n]) for c in row)) for n, row in enumerate(rows)))


def tasks(*content, checked=False):
    return node("taskList", node("taskItem", *content, checked=checked))


def mention(title, **attrs):
    return node("pageMention", pageId="01A", pageTitle=title, **attrs)


def assert_written(blocks, markdown):
    document = doc(*blocks)
    assert to_markdown(document) == markdown + "\n"
    assert from_markdown(markdown) == document


@pytest.mark.parametrize(
    "words",
    [
        *(
            "snake_case",
            "a - b",
            "Hello, world!",
            "2 * 3",
            "a < b > c",
            "R&D",
            "#hashtag",
            "C# and F#",
            "a | b",
        ),
        *("3.14 is pi", "-5 degrees", "$5 or $10", "about ~5 min", r"C:\Users", "see [1] and [[Note]]"),
        *("a == b == c", "100% of 5%", "x = 2 ^2", "x <= 3 always", "日本語。"),
    ],
)
def test_ordinary_text_is_written_as_it_is(words):
    assert_written([p(words)], words)


def test_an_address_in_plain_text_is_written_as_it_is():
    assert to_markdown(doc(p("https://example.com/a_b?c=1&d=2"))) == "https://example.com/a_b?c=1&d=2\n"


@pytest.mark.parametrize(
    ("words", "markdown"),
    [
        ("1. one", r"1\. one"),
        ("*", r"\*"),
        ("*a* _b_ ~c~ `d`", r"\*a\* \_b\_ \~c\~ \`d\`"),
        ("<b>x</b>", "&lt;b>x&lt;/b>"),
        ("# a", r"\# a"),
        ("> a", r"\> a"),
        ("- a", r"\- a"),
        ("---", r"\---"),
        ("[a](b)", r"\[a\](b)"),
        ("[a]: b", r"\[a\]: b"),
        ("&amp;", "&amp;amp;"),
        ("$$x$$", r"\$\$x\$\$"),
        ("    a ", "&#32;   a&#32;"),
        ("a\nb", "a&#10;b"),
    ],
)
def test_text_that_looks_like_markup_comes_back_as_the_same_text(words, markdown):
    assert_written([p(words)], markdown)


@pytest.mark.parametrize(
    ("content", "markdown"),
    [
        ([text("a", "bold"), " ", text("b", "italic"), " ", text("c", "strike")], "**a** *b* ~~c~~"),
        ([text("a ", "bold"), text("b", "bold", "italic"), text(" c", "bold")], "**a *b* c**"),
        ([text("a", "bold", "italic")], "***a***"),
        (["un", text("believ", "italic"), "able"], "un*believ*able"),
        ([text("a", link("/b"), "bold", "code")], "[**`a`**](/b)"),
        ([text("`a`", "code")], "`` `a` ``"),
        (["Look!", text("a", link("my notes.md"))], r"Look\![a](<my notes.md>)"),
        ([text("https://example.com", link("https://example.com"))], "<https://example.com>"),
        (["a", BREAK, "b", BREAK], "a\\\nb<br>"),
        ([text("a", "underline"), text("b", "highlight")], "<u>a</u><mark>b</mark>"),
        ([text("a", "subscript"), text("b", "superscript")], "<sub>a</sub><sup>b</sup>"),
        ([text("「重要」", "bold"), "です"], "<strong>「重要」</strong>です"),
        (["a ", node("image", src="b.png", alt="c")], "a ![c](b.png)"),
        ([mention("Plans", pageIcon="📄")], "[📄 Plans](/page/01A)"),
        ([mention("📄 Plans")], '<a href="/page/01A" data-type="pageMention">📄 Plans</a>'),
        ([text("here", link("/page/01A"))], '<a href="/page/01A">here</a>'),
    ],
)
def test_inline_content(content, markdown):
    assert_written([p(*content)], markdown)


@pytest.mark.parametrize(
    ("blocks", "markdown"),
    [
        ([node("heading", "1. Item #", level=2), p("a")], "## 1. Item \\#\n\na"),
        ([p("a"), p(), p("b")], "a\n\n<p></p>\n\nb"),
        ([node("blockquote", "a", "b"), node("horizontalRule")], "> a\n>\n> b\n\n---"),
        ([bullets("a", "b"), bullets("c")], "- a\n- b\n\n* c"),
        ([node("orderedList", node("listItem", "a"), node("listItem", "b"), start=9)], "9. a\n10. b"),
        ([tasks("a", tasks("b", checked=True))], "- [ ] a\n  - [x] b"),
        ([bullets("[ ] not a task")], r"- \[ ] not a task"),
        ([node("codeBlock", "```\nx\n```", language="md")], "````md\n```\nx\n```\n````"),
        ([node("callout", "a", bullets("b"), emoji="💡", type="tip")], "> [!tip] 💡\n> a\n>\n> - b"),
        ([node("callout", "a", type="To do")], '<aside data-type="To do">\n\na\n\n</aside>'),
        (
            [node("toggle", p("See ", text("more", "bold")), bullets("a"))],
            "<details>\n<summary>See <strong>more</strong></summary>\n\n- a\n\n</details>",
        ),
        ([node("mathBlock", expression="a_1 < b^2")], "$$\na_1 < b^2\n$$"),
        ([node("mathBlock", expression="<img src=x>")], "```math\n<img src=x>\n```"),
        ([node("mermaidBlock", code="graph TD")], "```mermaid\ngraph TD\n```"),
        ([node("imageBlock", src="a.png", alt="b", caption='"c"')], r'![b](a.png "\"c\"")'),
        ([node("imageBlock", src="a.png", width=320)], '<img src="a.png" width="320">'),
        (
            [node("fileBlock", url="/a", filename="a.pdf", filesize=12, filetype="application/pdf")],
            '[a.pdf](/a "Attachment, 12 bytes, type application/pdf")',
        ),
    ],
)
def test_blocks(blocks, markdown):
    assert_written(blocks, markdown)


def test_a_pipe_or_a_line_break_stays_in_its_cell():
    cells = table(["a|b", "c"], [p(text("x | y", "code")), p("d", BREAK, "e")])

    assert_written([cells], "| a\\|b | c |\n| --- | --- |\n| `x \\| y` | d<br>e |")


def test_a_table_without_a_header_row_gets_an_empty_one():
    assert_written([table([node("tableCell", "a", align="right")])], "|  |\n| ---: |\n| a |")


def test_a_list_in_a_cell_needs_an_html_table():
    markdown = "<table>\n<tr>\n<th>a</th>\n</tr>\n<tr>\n<td>\n\n- b\n- c\n\n</td>\n</tr>\n</table>"

    assert_written([table(["a"], [bullets("b", "c")])], markdown)


def test_merged_cells_need_an_html_table():
    cells = table([node("tableHeader", "a", colspan=2)], [node("tableCell", "b", rowspan=2), "c"], ["d"])
    rows = ['<th colspan="2">a</th>', '<td rowspan="2">b</td>\n<td>c</td>', "<td>d</td>"]

    assert_written([cells], "<table>\n" + "".join(f"<tr>\n{row}\n</tr>\n" for row in rows) + "</table>")


@pytest.mark.parametrize(
    ("blocks", "markdown"),
    [
        ([], ""),
        ([p("a"), p(), p()], "a\n"),
        ([node("divider")], "---\n"),
        ([p("a", text(" b ", "bold"), "c")], "a **b** c\n"),
        ([node("image", src="a.png", title="b")], '![](a.png "b")\n'),
        ([node("callout", text("a"), text("b", "bold"))], "> [!note]\n> a**b**\n"),
        ([node("codeBlock", "a\r\nb", language="js title=x")], "```js\na\nb\n```\n"),
        ([node("heading", "a", level="2"), node("heading", "b", level=99)], "# a\n\n###### b\n"),
        ([node("listItem", "a"), node("taskItem", "b", checked="yes")], "- a\n\n* [ ] b\n"),
    ],
)
def test_loose_documents_are_tidied(blocks, markdown):
    assert to_markdown(doc(*blocks)) == markdown


def test_unknown_nodes_and_marks_keep_their_text():
    document = doc(
        node("columns", node("column", "left"), node("column", bullets("right"))),
        p("a ", node("badge", text("*b*", "glow"))),
        {"type": "note", "text": "c"},
    )

    assert to_markdown(document) == "left\n\n- right\n\na \\*b\\*\n\nc\n"


@pytest.mark.parametrize("url", ["javascript:x", "java\tscript:x", "\xa0JAVASCRIPT:x", "data:text/html,x"])
def test_an_unsafe_address_is_left_out_and_its_text_kept(url):
    document = doc(
        p(text("a", link(url)), node("image", src=url, alt="b")),
        node("imageBlock", src=url, caption="c"),
        node("fileBlock", url=url, filename="d"),
    )

    assert to_markdown(document) == "ab\n\nc\n\nd\n"


def test_an_address_cannot_spell_a_scheme_with_character_references():
    assert_written([p(text("a", link("java&#115;cript:x")))], "[a](java&amp;#115;cript:x)")


@pytest.mark.parametrize("kind", ["blockquote", "bulletList", "table", "toggle", "paragraph", "unknown"])
def test_a_document_of_any_depth_keeps_its_text(kind):
    block = p("deep")
    for _ in range(3000):
        block = node(kind, block)

    assert to_markdown(doc(block)).count("deep") == 1


def test_a_sparse_table_is_not_filled_in():
    document = doc(table(["a"] * 300, *[["b"]] * 300))

    markdown = to_markdown(document)

    assert len(markdown) < 20_000
    assert to_text(from_markdown(markdown)) == to_text(document)

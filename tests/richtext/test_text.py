from apps.richtext.to_text import to_text
from tests.support.documents import bullets, doc, node, p, text


def test_each_text_block_is_a_line():
    table = node("table", node("tableRow", node("tableHeader", "left"), node("tableCell", "right")))
    document = doc(node("heading", "Title"), p("un", text("broken", "bold")), p(), bullets("a", "b"), table)

    assert to_text(document) == "Title\nunbroken\na\nb\nleft\nright"


def test_line_breaks_and_code_keep_their_lines():
    document = doc(p("a", node("hardBreak"), "b"), node("codeBlock", "if x:\n\n    y"))

    assert to_text(document) == "a\nb\nif x:\n\n    y"


def test_atoms_give_what_they_show_and_not_their_addresses():
    document = doc(
        node("imageBlock", src="/a.png", caption="A cat"),
        node("fileBlock", url="/b", filename="plan.pdf"),
        p("See ", node("pageMention", pageId="01A", pageTitle="Plans"), "."),
        node("mathBlock", expression="e^x"),
        node("mermaidBlock", code="graph TD"),
    )

    assert to_text(document) == "A cat\nplan.pdf\nSee Plans.\ne^x\ngraph TD"


def test_an_unknown_node_keeps_its_text_inline_or_as_a_block():
    document = doc(
        p("a ", node("badge", text("b")), " c"),
        node("columns", node("column", text("d")), node("column", "e")),
        {"type": "note", "text": "f"},
    )

    assert to_text(document) == "a b c\nd\ne\nf"


def test_text_directly_in_a_container_is_a_line_of_its_own():
    assert to_text(doc(node("callout", text("a"), text("b"), p("c"), text("d")))) == "ab\nc\nd"


def test_attributes_of_the_wrong_type_give_no_text():
    assert to_text(doc(node("fileBlock", filename=["x"]), node("mathBlock", expression=3))) == ""


def test_depth_is_no_limit():
    block = p("deep")
    for _ in range(5000):
        block = node("blockquote", block)

    assert to_text(doc(block)) == "deep"

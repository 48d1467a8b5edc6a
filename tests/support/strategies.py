"""Hypothesis strategies for TipTap documents and Markdown, full of text that looks like markup."""

from hypothesis import strategies as st

from tests.support.documents import doc, node, p, text

FRAGMENTS = [
    *"*_~`[]()<>!#-+=|\\&$:\"'.^ ",
    *("a", "b", "word", "1", " ", " ", "  ", "    ", "\t", "\n", "\n\n", "\r", "\xa0", "\u3000", "\u2028"),
    *("**", "__", "~~", "```", "~~~", "$$", "---", "===", "1. ", "2) ", "- ", "> ", "# ", " #", "\\|", "-|-"),
    *("[ ] ", "[x]", "[!note]", "[a]: b", "[a](b)", "![", "](", "[[a]]", "[^1]", "a_b", "<a@b.c>", "<3 "),
    *("<b>", "</b>", "<br>", "<!--", "-->", "</details>", "<script>", "<img src=x onerror=y>"),
    *("&amp;", "&#35;", "&copy", "javascript:", "https://example.com/a_b", "/page/1", "Attachment"),
    *("日本語", "。", "「", "é", "e\u0301", "שלום", "😀", "💡 ", "👩‍💻", "\ufeff", "\x01", "€"),
]
PLAIN_MARKS = ["bold", "italic", "strike", "underline", "highlight", "subscript", "superscript"]


def _joined(fragments, most):
    return st.lists(st.sampled_from(fragments), min_size=1, max_size=most).map("".join)


def _built(kind, content=None, required=None, **optional):
    attributes = st.fixed_dictionaries(required or {}, optional=optional)
    inside = st.just([]) if content is None else content
    return st.builds(lambda given, nodes: node(kind, *nodes, **given), attributes, inside)


def _some(strategy, most=3):
    return st.lists(strategy, min_size=1, max_size=most)


words = st.sampled_from(["a", "word", "日本語"]) | _joined(FRAGMENTS, 4)
source = _joined([fragment for fragment in FRAGMENTS if fragment != "\r"], 6)
urls = st.sampled_from(["https://example.com/a_b", "/page/1", "#top", "a b.md"]) | words.map(
    lambda tail: "/" + tail.replace("\ufeff", "") + "x"
)
links = _built("link", required={"href": urls}, title=words)
plain_marks = st.lists(
    st.sampled_from(PLAIN_MARKS[:3]) | st.sampled_from(PLAIN_MARKS), max_size=3, unique=True
)


def _marked(nodes, *extras):
    def apply(inner, kinds, *more):
        marks = [{"type": kind} for kind in kinds] + [mark for mark in more if mark]
        return {**inner, "marks": marks} if marks else inner

    return st.builds(apply, nodes, plain_marks, *(st.none() | extra for extra in extras))


texts = (
    words.map(text) | _marked(words.map(text)) | _marked(words.map(text), links, st.just({"type": "code"}))
)
images = _marked(_built("image", required={"src": urls}, alt=words, title=words), links)
mentions = _marked(
    _built("pageMention", required={"pageId": words, "pageTitle": words}, pageIcon=st.just("📄") | words)
)
inlines = st.lists(
    st.one_of(texts, images, mentions, st.builds(node, st.just("hardBreak"))), max_size=6
).filter(lambda nodes: [inner["type"] for inner in nodes] != ["image"] or "marks" in nodes[0])
paragraphs = _built("paragraph", inlines)
leaves = st.one_of(
    paragraphs,
    st.builds(p),
    _built("heading", inlines, {"level": st.integers(1, 6)}),
    _built("codeBlock", st.lists(source, max_size=1), language=st.sampled_from(["python", "c++", "日本"])),
    _built("horizontalRule"),
    _built("mathBlock", expression=source),
    _built("mermaidBlock", code=source),
    _built(
        "imageBlock", required={"src": urls}, alt=words, caption=words, width=st.sampled_from([320, "50%"])
    ),
    _built(
        "fileBlock",
        required={"url": urls, "filename": words},
        filesize=st.integers(0, 10**12),
        filetype=words,
    ),
)


@st.composite
def _tables(draw, blocks):
    width, height = draw(st.integers(1, 3)), draw(st.integers(1, 3))
    aligns = [draw(st.sampled_from([{}, {}, {"align": "left"}, {"align": "center"}])) for _ in range(width)]
    content = _some(blocks, 2) if draw(st.booleans()) else _some(paragraphs, 1)
    top = draw(st.sampled_from(["tableHeader", "tableCell"]))
    rows = [
        [node("tableCell" if row else top, *draw(content), **align) for align in aligns]
        for row in range(height)
    ]
    merge = draw(st.sampled_from(["", "", "colspan", "rowspan"]))
    if merge == "colspan" and width > 1:
        del rows[0][1]
        rows[0][0].setdefault("attrs", {})["colspan"] = 2
    if merge == "rowspan" and height > 1:
        del rows[1][0]
        rows[0][0].setdefault("attrs", {})["rowspan"] = 2
    return node("table", *(node("tableRow", *row) for row in rows))


def _containers(blocks):
    led = st.builds(
        lambda first, rest: [first, *rest], paragraphs | st.builds(p), st.lists(blocks, max_size=2)
    )
    items = _some(_built("listItem", led), 2)
    kinds = st.sampled_from(["note", "warning"]) | words
    return st.one_of(
        _built("blockquote", _some(blocks)),
        _built("callout", _some(blocks), {"type": kinds}, emoji=st.just("⚠️") | words),
        _built("toggle", led),
        _built("bulletList", items),
        _built("orderedList", items, start=st.sampled_from([0, 2, 9, 999_999_999])),
        _built("taskList", _some(_built("taskItem", led, {"checked": st.booleans()}), 2)),
        _tables(blocks),
    )


def _opaque(strategy):
    """Hides the strategy's repr, which grows tenfold with each level of nesting."""
    return st.composite(lambda draw: draw(strategy))()


_leaves = _opaque(leaves)
_shallow = _opaque(_leaves | _containers(_leaves))
_deep = _opaque(_containers(_shallow))

# Documents that fit the editor's schema, with every node type and mark.
documents = (
    _some(st.one_of(_leaves, _shallow, _deep, _opaque(_containers(_deep))))
    .filter(lambda blocks: blocks[-1] != p())
    .map(lambda blocks: doc(*blocks))
)
paragraph_documents = _some(texts, 8).map(lambda nodes: doc(p(*nodes)))

KINDS = [
    *("doc", "paragraph", "heading", "hardBreak", "blockquote", "bulletList", "orderedList", "listItem"),
    *("taskList", "taskItem", "codeBlock", "horizontalRule", "image", "table", "tableRow", "tableHeader"),
    *("tableCell", "callout", "toggle", "divider", "imageBlock", "fileBlock", "pageMention", "mathBlock"),
    *("mermaidBlock", "fromTheFuture"),
]
ATTRS = [
    *("level", "start", "checked", "language", "src", "alt", "title", "colspan", "rowspan", "align", "emoji"),
    *("type", "caption", "width", "url", "filename", "filesize", "filetype", "pageId", "pageTitle"),
    *("pageIcon", "expression", "code", "href"),
]
_values = words | st.sampled_from(
    [
        None,
        True,
        -1,
        2,
        2.5,
        10**30,
        [],
        ["a"],
        {"a": 1},
        "",
        "\0",
        "\x0b",
        "javascript:x",
        " \xa0JavaScript:x",
    ]
)
_attrs = st.none() | st.dictionaries(st.sampled_from(ATTRS), _values, max_size=8)
_any_marks = st.none() | st.lists(
    st.fixed_dictionaries(
        {"type": st.sampled_from([*PLAIN_MARKS, "code", "link", "glow"])},
        optional={"attrs": st.fixed_dictionaries({"href": _values}, optional={"title": _values})},
    ),
    max_size=3,
)
_any_nodes = st.recursive(
    st.fixed_dictionaries({"type": st.just("text"), "text": words | st.just(""), "marks": _any_marks}),
    lambda inner: st.fixed_dictionaries(
        {"type": st.sampled_from(KINDS), "attrs": _attrs, "content": st.none() | st.lists(inner, max_size=3)},
        optional={"marks": _any_marks},
    ),
    max_leaves=12,
)

# Anything that `document.validate` lets through.
loose_documents = _some(_any_nodes).map(lambda nodes: doc(*nodes))

markdown_texts = _joined(
    [
        *FRAGMENTS,
        *["\n", "\n\n", "\n  ", "\n> ", "\n- ", "a"] * 4,
        *("<table>", "</table>", "<tr>", "<td>", "</td>", "<ul>", "<li>", "</ul>", "<pre>", "</pre>", "<p>"),
        *(
            "<details>",
            "<summary>",
            "</summary>",
            "<h2>",
            "<a href=x>",
            "</a>",
            "<div>",
            "<hr>",
            "\0",
            "\x0b",
        ),
        *("\n|a|b|\n|-|-|\n", "![a](b)", "[a](/page/1)", '[a](b "Attachment")'),
    ],
    30,
)

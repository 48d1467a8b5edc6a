"""Hypothesis strategies for TipTap documents and Markdown, full of text that looks like markup."""

from hypothesis import strategies as st

from apps.richtext.document import walk
from tests.support.documents import doc, node, p, text

FRAGMENTS = [
    *"*_~`[]()<>!#-+=|\\&$:\"'.^ ",
    *("a", "b", "word", "1", " ", " ", "  ", "    ", "\t", "\n", "\n\n", "\r", "\xa0", "\u3000", "\u2028"),
    *("**", "__", "~~", "```", "~~~", "$$", "---", "===", "1. ", "2) ", "- ", "> ", "# ", " #", "\\|", "-|-"),
    *("[ ] ", "[x]", "[!note]", "[a]: b", "[a](b)", "![", "](", "[[a]]", "[^1]", "a_b", "<a@b.c>", "<3 "),
    *("<b>", "</b>", "<br>", "<!--", "-->", "</details>", "<script>", "<img src=x onerror=y>"),
    *("&amp;", "&#35;", "&copy", "javascript:", "https://example.com/a_b", "/page/1", "Attachment"),
    *("==", "%", "%%", "$a$", "{", "}", " ^abc", "^[", "^[a b]", "[^1]:", "[TOC]", "|200", "[!tip]-"),
    *("日本語", "。", "「", "é", "e\u0301", "שלום", "😀", "💡 ", "👩‍💻", "\ufeff", "\x01", "€"),
]
PLAIN_MARKS = [
    "bold",
    "italic",
    "strike",
    "underline",
    "highlight",
    "subscript",
    "superscript",
    "privateNote",
]
VIDEO = "https://youtu.be/aqz-KE-bpKQ"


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
pictures = urls.filter(lambda url: not url.startswith("/page/"))
links = _built("link", required={"href": urls}, title=words)
plain_marks = st.lists(
    st.sampled_from(PLAIN_MARKS[:3]) | st.sampled_from(PLAIN_MARKS), max_size=3, unique=True
)


colors = st.sampled_from([None, None, node("textColor", color="red"), node("highlight", color="blue")])
anchors = st.sampled_from(["k7f2a1", "winter-care", "日本語"])
aligns = st.sampled_from(["center", "right"])
labels = st.sampled_from(["1", "tides", "注"])


def _marked(nodes, *extras):
    def apply(inner, kinds, *more):
        marks = {mark["type"]: mark for mark in (*map(node, kinds), *more) if mark}
        return {**inner, "marks": [*marks.values()]} if marks else inner

    return st.builds(apply, nodes, plain_marks, colors, *(st.none() | extra for extra in extras))


def _sometimes(nodes, **optional):
    """An empty paragraph has nothing to name or align."""

    def apply(inner, given):
        return {**inner, "attrs": inner.get("attrs", {}) | given} if given and inner != p() else inner

    return st.builds(apply, nodes, st.just({}) | st.fixed_dictionaries({}, optional=optional))


texts = (
    words.map(text) | _marked(words.map(text)) | _marked(words.map(text), links, st.just({"type": "code"}))
)
images = _marked(
    _built("image", required={"src": pictures}, alt=words, title=words, width=st.just(20)), links
)
mentions = _marked(
    _built("pageMention", required={"pageId": words, "pageTitle": words}, pageIcon=st.just("📄") | words)
)
atoms = _marked(
    st.one_of(
        _built(
            "mathInline", required={"expression": st.sampled_from(["x", r"\{x\} \, 5\%", "a*b*c"]) | words}
        ),
        _built("footnoteRef", required={"label": labels}),
        _built("personMention", required={"userId": words, "name": words}),
        _built("dateMention", required={"date": st.dates().map(str)}),
    )
)
inlines = st.lists(
    st.one_of(texts, texts, images, mentions, atoms, st.builds(node, st.just("hardBreak"))), max_size=6
).filter(lambda nodes: [inner["type"] for inner in nodes] != ["image"] or "marks" in nodes[0])
paragraphs = _sometimes(_built("paragraph", inlines), anchor=anchors)
leaves = st.one_of(
    _sometimes(paragraphs, textAlign=aligns),
    st.builds(p),
    _built("heading", inlines, {"level": st.integers(1, 6)}, textAlign=aligns),
    _built("tableOfContents"),
    _built("videoEmbed", required={"src": st.just(VIDEO)}, caption=words),
    _built("pageEmbed", required={"pageId": words}, pageTitle=words, section=anchors),
    _built("listView", required={"listId": words}, viewId=words),
    _built("codeBlock", st.lists(source, max_size=1), language=st.sampled_from(["python", "c++", "日本"])),
    _built("horizontalRule"),
    _built("mathBlock", expression=source),
    _built("mermaidBlock", code=source),
    _built(
        "imageBlock",
        required={"src": pictures},
        alt=words,
        caption=words,
        width=st.sampled_from([320, "50%"]),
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


def _lacks(kind, nodes):
    return all(inner["type"] != kind for outer in nodes for inner in walk(outer))


def _public(nodes):
    """A private note holds no other."""
    return [_opened(each) for each in nodes]


def _opened(given):
    opened = {key: value for key, value in given.items() if key not in ("marks", "content")}
    if given["type"] == "privateBlock":
        opened["type"] = "blockquote"
    marks = [mark for mark in given.get("marks", []) if mark["type"] != "privateNote"]
    if marks or ("marks" in given and given["type"] == "image"):
        opened["marks"] = marks or [node("bold")]
    return opened | ({"content": _public(given["content"])} if "content" in given else {})


def _with_footnotes(blocks):
    """Every reference has its note."""
    nodes = [inner for block in blocks for inner in walk(block)]
    used, given = (
        {each["attrs"]["label"] for each in nodes if each["type"] == kind}
        for kind in ("footnoteRef", "footnote")
    )
    return doc(*blocks, *(node("footnote", "a", label=label) for label in sorted(used - given)))


def _containers(blocks):
    led = st.builds(
        lambda first, rest: [first, *rest], paragraphs | st.builds(p), st.lists(blocks, max_size=2)
    )
    items = _some(_built("listItem", led), 2)
    kinds = st.sampled_from(["note", "warning"]) | words
    return st.one_of(
        _built("blockquote", _some(blocks)),
        _built("callout", _some(blocks), {"type": kinds}, emoji=st.just("⚠️") | words),
        _built("callout", led, {"type": kinds, "folded": st.booleans()}, emoji=st.just("⚠️") | words),
        _built("toggle", led),
        _built(
            "footnote", _some(blocks, 2).filter(lambda inside: _lacks("footnote", inside)), {"label": labels}
        ),
        _built("privateBlock", _some(blocks, 2).map(_public).filter(lambda inside: inside != [p()])),
        _built("columnList", _some(_built("columnItem", _some(blocks, 2)), 2)),
        _built("bulletList", items),
        _built("orderedList", items, start=st.sampled_from([0, 2, 9, 999_999_999])),
        _built("taskList", _some(_built("taskItem", led, {"checked": st.booleans()}), 2)),
        _tables(blocks),
    )


def _opaque(strategy):
    """Hides the strategy's repr, which grows tenfold with each level of nesting."""
    return st.composite(lambda draw: draw(strategy))()


_leaves = _opaque(_sometimes(leaves, anchor=anchors))
_shallow = _opaque(_leaves | _sometimes(_containers(_leaves), anchor=anchors))
_deep = _opaque(_containers(_shallow))

# Documents that fit the editor's schema, with every node type and mark.
documents = (
    _some(st.one_of(_leaves, _shallow, _deep, _opaque(_containers(_deep))))
    .filter(lambda blocks: blocks[-1] != p())
    .map(_with_footnotes)
)
paragraph_documents = _some(texts, 8).map(lambda nodes: doc(p(*nodes)))

KINDS = [
    *("doc", "paragraph", "heading", "hardBreak", "blockquote", "bulletList", "orderedList", "listItem"),
    *("taskList", "taskItem", "codeBlock", "horizontalRule", "image", "table", "tableRow", "tableHeader"),
    *("tableCell", "callout", "toggle", "divider", "imageBlock", "fileBlock", "pageMention", "mathBlock"),
    *("mermaidBlock", "mathInline", "footnoteRef", "footnote", "privateBlock", "columnList", "columnItem"),
    *("personMention", "dateMention", "pageEmbed", "videoEmbed", "tableOfContents", "fromTheFuture"),
    "listView",
]
ATTRS = [
    *("level", "start", "checked", "language", "src", "alt", "title", "colspan", "rowspan", "align", "emoji"),
    *("type", "caption", "width", "url", "filename", "filesize", "filetype", "pageId", "pageTitle"),
    *("pageIcon", "expression", "code", "href", "anchor", "textAlign", "folded", "label", "userId", "name"),
    *("date", "section", "listId", "viewId"),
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
        {"type": st.sampled_from([*PLAIN_MARKS, "code", "link", "textColor", "glow"])},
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
        *(
            "\n[^1]: ",
            "\n%%\n",
            "\n$$\n",
            "\n^abc",
            '<a id="abc">',
            '<div align="center">',
            "</div>",
            "<span>",
        ),
        *('<div data-type="columnItem">', '<code data-type="mathInline">', "</code>", f"![]({VIDEO})"),
        *("\n|a|b|\n|-|-|\n", "![a](b)", "[a](/page/1)", '[a](b "Attachment")'),
    ],
    30,
)

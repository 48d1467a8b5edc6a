import copy
import json
import re
from itertools import groupby, pairwise
from unittest import mock

import pytest
from hypothesis import given, settings
from markdown_it import MarkdownIt

from apps.richtext.document import attrs, children, marks, validate, walk
from apps.richtext.links import safe_image, safe_link
from apps.richtext.markdown import from_markdown, to_markdown
from apps.richtext.markdown.bare_links import with_bare_links
from apps.richtext.markdown.tidy_inline import tidy_inline
from apps.richtext.to_text import to_text
from tests.support import strategies
from tests.support.corpora import corpus, markdown_files
from tests.support.html import Rendered

INLINE = {
    "text",
    "hardBreak",
    "image",
    "pageMention",
    "personMention",
    "dateMention",
    "mathInline",
    "footnoteRef",
}
BLOCK = {
    *("paragraph", "heading", "blockquote", "bulletList", "orderedList", "taskList", "codeBlock", "table"),
    *("horizontalRule", "callout", "toggle", "imageBlock", "fileBlock", "mathBlock", "mermaidBlock"),
    *("footnote", "privateBlock", "columnList", "pageEmbed", "videoEmbed", "tableOfContents", "listView"),
}
CONTAINERS = {
    **dict.fromkeys(("doc", "blockquote", "callout", "toggle", "listItem", "taskItem"), BLOCK),
    **dict.fromkeys(("tableCell", "tableHeader", "footnote", "privateBlock", "columnItem"), BLOCK),
    **{
        "bulletList": {"listItem"},
        "orderedList": {"listItem"},
        "taskList": {"taskItem"},
        "table": {"tableRow"},
        "columnList": {"columnItem"},
    },
}
MAY_BE_EMPTY = {
    **{"paragraph": INLINE, "heading": INLINE, "codeBlock": {"text"}},
    "tableRow": {"tableCell", "tableHeader"},
}
HARMLESS_TAGS = {
    *("p", "h1", "h2", "h3", "h4", "h5", "h6", "blockquote", "aside", "details", "summary", "pre", "hr"),
    *("ul", "ol", "li", "table", "thead", "tbody", "tr", "th", "td", "br", "img", "a", "code"),
    *("strong", "em", "s", "del", "u", "mark", "sub", "sup", "span", "div", "time"),
}


class Trusting(MarkdownIt):
    """Another renderer, which passes all HTML and any URL."""

    def validateLink(self, url):
        return True


OTHER_RENDERER = Trusting("commonmark").enable(["table", "strikethrough"])


def assert_fits_schema(document):
    for node in walk(document):
        kind, inside = node["type"], children(node)
        assert {child["type"] for child in inside} <= (CONTAINERS | MAY_BE_EMPTY).get(kind, set())
        assert inside or kind not in CONTAINERS
        assert kind not in ("listItem", "taskItem", "toggle") or inside[0]["type"] == "paragraph"
        assert all(value not in (None, "", [], {}) for value in (*node.values(), *attrs(node).values()))
        assert len({mark["type"] for mark in marks(node)}) == len(marks(node))
        assert not any(a["type"] == b["type"] == "text" and marks(a) == marks(b) for a, b in pairwise(inside))


def shape(node):
    """The node with its text split into characters, so that the order and joins of marks do not matter."""
    if node["type"] not in ("paragraph", "heading"):
        return {**node, "content": [shape(child) for child in children(node)]}
    units = [
        (unit, {mark["type"]: attrs(mark) for mark in marks(child)})
        for child in children(node)
        for unit in child.get("text") or [(child["type"], attrs(child))]
    ]
    for kind in ("bold", "italic", "strike"):
        for _, group in groupby(units, key=lambda unit: kind in unit[1]):
            span = list(group)
            for side in (span, span[::-1]):
                for unit, applied in side:
                    if unit != " " or "code" in applied:
                        break
                    applied.pop(kind, None)
    return {**node, "content": units}


def linked(document):
    """With its bare addresses as links. One may run on through texts that have the same marks."""
    document = copy.deepcopy(document)
    for block in walk(document):
        if block["type"] in ("paragraph", "heading") and children(block):
            block["content"] = tidy_inline(children(block)) if "://" in to_text(block) else children(block)
    return with_bare_links(document)


def ink(text):
    return re.sub(r"[\s\0\ufffd]", "", text)


def is_within(part, whole):
    rest = iter(whole)
    return all(char in rest for char in part)


@given(strategies.documents)
def test_every_node_and_mark_comes_back(document):
    returned = from_markdown(to_markdown(document))

    assert shape(returned) == shape(linked(document))
    assert_fits_schema(returned)


@given(strategies.paragraph_documents)
@settings(max_examples=300)
def test_overlapping_marks_come_back(document):
    assert shape(from_markdown(to_markdown(document))) == shape(linked(document))


@given(strategies.loose_documents)
def test_any_stored_document_keeps_its_text(document):
    validate(document)

    returned = from_markdown(to_markdown(document))

    assert is_within(ink(to_text(document)), ink(to_text(returned)))
    assert_fits_schema(returned)


@given(strategies.documents | strategies.loose_documents)
def test_another_renderer_finds_nothing_live(document):
    for tag, attributes in Rendered(OTHER_RENDERER.render(to_markdown(document))).tags:
        assert tag in HARMLESS_TAGS
        assert not any(name.startswith("on") for name in attributes)
        assert safe_link(attributes.get("href", "/"))
        assert safe_image(attributes.get("src", "/"))


@given(strategies.markdown_texts)
@settings(max_examples=400)
def test_any_text_reads_as_a_valid_document_that_writing_does_not_change(markdown):
    document = from_markdown(markdown)

    assert_fits_schema(document)
    assert from_markdown(to_markdown(document)) == document


@given(strategies.markdown_texts | strategies.paragraph_documents.map(to_markdown))
def test_the_quick_way_to_read_plain_blocks_gives_what_the_general_way_does(markdown):
    with mock.patch("apps.richtext.markdown.read_inline.plain_content", return_value=None):
        general = from_markdown(markdown)

    assert from_markdown(markdown) == general


def test_the_commonmark_examples_keep_their_visible_text_and_are_stable():
    examples = json.loads(corpus("commonmark-examples.json").read_text())

    assert len(examples) > 600
    for example in examples:
        document = from_markdown(example["markdown"])
        assert is_within(ink(Rendered(example["html"]).text), ink(to_text(document))), example
        assert_fits_schema(document)
        assert from_markdown(to_markdown(document)) == document, example


def test_the_commonmark_examples_without_raw_html_are_written_back_to_the_same_text():
    examples = json.loads(corpus("commonmark-examples.json").read_text())

    for example in examples:
        if "<" not in example["markdown"] and "![" not in example["markdown"]:
            html = OTHER_RENDERER.render(to_markdown(from_markdown(example["markdown"])))
            assert Rendered(html).text.split() == Rendered(example["html"]).text.split(), example


@pytest.mark.parametrize(
    "name",
    ["foam-vault", "obsidian-vault", "jekyll-fixtures", "rust-book", "guides-multilingual", "notion-export"],
)
def test_real_notes_keep_their_visible_text_and_are_stable(name):
    files = list(markdown_files(corpus(f"{name}.zip")))

    assert files
    for path, data in files[:: 1 + len(files) // 30]:
        markdown = data.decode("utf-8-sig", errors="replace")
        document = from_markdown(markdown)
        visible = Rendered(OTHER_RENDERER.render(markdown)).text
        letters = re.sub(r"\[[xX]\]|\[!\w+\]|\W", "", visible)  # Boxes and alert types become attributes.
        assert is_within(letters, to_text(document)), path
        assert_fits_schema(document)
        assert from_markdown(to_markdown(document)) == document, path

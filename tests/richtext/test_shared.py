import re

import pytest
from hypothesis import given, settings
from pycrdt import XmlElement

from apps.richtext.document import validate
from apps.richtext.matching import fingerprint
from apps.richtext.shared.document import Malformed, SharedDocument, check_update
from apps.richtext.to_text import to_text
from tests.support.documents import doc, lines
from tests.support.strategies import documents, loose_documents

storable = (documents | loose_documents).filter(lambda each: not re.search(r"\\(x00|ud[89a-f])", repr(each)))


def shared(document, title=""):
    made = SharedDocument()
    made.write(title, document)
    return made


def copy(original):
    made = SharedDocument()
    made.apply(original.update_since())
    return made


def read(document):
    return {"type": "doc", "content": document.blocks()}


@settings(max_examples=60)
@given(storable, storable)
def test_any_document_can_be_written_over_any_other(first, second):
    here = shared(first, "日本 😀 one")
    there = copy(here)
    assert "".join(to_text(read(there)).split()) == "".join(to_text(first).split())
    there.apply(here.write("日本語 😀 two", second))
    assert fingerprint(read(there)) == fingerprint(read(here)) == fingerprint(read(shared(second)))
    assert there.title() == "日本語 😀 two"
    assert here.write("日本語 😀 two", second) is None


def test_what_the_editor_does_not_know_comes_back_as_it_was():
    odd_marks = [{"type": "bold"}, {"type": "glow", "attrs": {"z": 1, "a": 2**70}}]
    line = [
        {"type": "text", "text": "a", "marks": odd_marks},
        {"type": "image", "marks": [{"type": "link", "attrs": {"href": "/a"}}], "attrs": {"src": "/b"}},
        {"type": "gadget", "content": [{"type": "text", "text": "b"}]},
    ]
    document = doc(
        {"type": "heading", "id": "x", "attrs": {"level": 2, "colour": [1.5]}, "content": line},
        {"type": "fileBlock", "attrs": {"filesize": 2**40}},
        {"type": "listItem", "content": [{"type": "paragraph"}]},
        {"type": "bulletList", "content": [{"type": "paragraph"}]},
    )
    assert repr(read(copy(shared(document)))["content"][1:]) == repr(document["content"][1:])
    assert read(copy(shared(document))) == document


def test_two_writes_to_one_paragraph_merge_word_by_word():
    one = shared(doc("😀 你好 first middle last", "other"))
    two = copy(one)
    updates = (
        one.write("", doc("😀 你好吗 1st middle last", "other")),
        two.write("", doc("😀 你好 first middle 🎉")),
    )
    two.apply(updates[0]), one.apply(updates[1])
    assert lines(read(one)) == lines(read(two)) == ["😀 你好吗 1st middle 🎉"]


def test_whatever_a_client_writes_reads_as_a_valid_document():
    document = shared(doc("a\0b"))
    for tag, attributes in [
        ("text", {}),
        ("unknownBlock", {"stored": '{"type": "text"}'}),
        ("unknownBlock", {"stored": '{"type": "a", "b": "\\u0000"}'}),
        ("paragraph", {"extra": '{"marks": 5, "type": 1}'}),
        ("heading", {"level": float("nan"), "extra": "[" * 5000}),
    ]:
        document.body.children.append(XmlElement(tag, attributes))
    validate(read(document))
    assert "\\x00" not in repr(read(document))
    for junk in (b"", b"\x05\xff\xff", b"\x01\x01\x01\x00\xff"):
        with pytest.raises(Malformed):
            check_update(junk)

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.richtext.document import validate
from apps.richtext.merge import merge_documents
from tests.support.documents import bullets, doc, lines, node, p, text


@pytest.mark.parametrize(
    ("base", "ours", "theirs", "merged"),
    [
        (["a", "b"], ["A", "b"], ["a", "B"], ["A", "B"]),
        (["a"], ["a", "ours"], ["a", "theirs"], ["a", "theirs", "ours"]),
        (["a", "b"], ["a"], ["a", "b", "c"], ["a", "c"]),
        (["a", "b"], ["a"], ["a", "b more"], ["a", "b more"]),
        (["the quick brown fox"], ["a quick brown fox"], ["the quick brown dog"], ["a quick brown dog"]),
        (["red"], ["green"], ["blue"], ["blue", "green"]),
        (["a"], ["a", "same"], ["a", "same"], ["a", "same"]),
        (["今天天气很好"], ["明天天气很好"], ["今天天气很差"], ["明天天气很差"]),
        ([bullets("a", "b")], [bullets("A", "b")], [bullets("a", "b", "c")], [bullets("A", "b", "c")]),
        (["a b c"], [p(text("a", "bold"), " b c")], ["a b C"], [p(text("a", "bold"), " b C")]),
        ([node("x", n=1)], [node("x", n=2)], [node("x", n=3)], [node("x", n=3), node("x", n=2)]),
    ],
)
def test_merges(base, ours, theirs, merged):
    assert merge_documents(doc(*base), doc(*ours), doc(*theirs)) == doc(*merged)


def test_defaults_that_the_editor_writes_out_are_no_edit():
    item = node("listItem", "a")
    base, ours = doc(node("orderedList", item), "b"), doc(node("orderedList", item, start=1, type=None), "b")
    assert lines(merge_documents(base, ours, doc("b"))) == ["b"]


sentences = st.lists(st.sampled_from("abcd"), min_size=1, max_size=4)
bases = st.lists(sentences, max_size=6)
edits = st.lists(
    st.tuples(st.sampled_from(["add", "drop", "word", "move"]), st.integers(0, 9), st.integers(0, 9)),
    max_size=5,
)


def edited(base, steps, side):
    blocks = [list(words) for words in base]
    for number, (verb, at, to) in enumerate(steps):
        if verb == "add" or not blocks:
            blocks.insert(at, [f"{side}{number}"])
        elif verb == "word":
            blocks[at % len(blocks)].insert(to, f"{side}{number}")
        else:
            block = blocks.pop(at % len(blocks))
            blocks[to:to] = [block] if verb == "move" else []
    return blocks


def built(blocks, nested):
    paragraphs = [" ".join(words) for words in blocks]
    return doc(node("blockquote", *paragraphs, "end")) if nested else doc(*paragraphs)


@settings(max_examples=400)
@given(bases, edits, edits, st.booleans(), st.booleans())
def test_no_word_that_either_side_wrote_is_lost(base, our_steps, their_steps, nested, base_known):
    ours, theirs = edited(base, our_steps, "ours"), edited(base, their_steps, "theirs")
    merged = merge_documents(
        built(base, nested) if base_known else None, built(ours, nested), built(theirs, nested)
    )
    validate(merged)
    assert all(word in " ".join(lines(merged)) for words in ours + theirs for word in words if len(word) > 1)


@given(bases, edits, st.booleans())
def test_one_sides_changes_alone_come_through_exactly(base, steps, nested):
    before, after = built(base, nested), built(edited(base, steps, "new"), nested)
    assert merge_documents(before, after, before) == merge_documents(before, before, after) == after

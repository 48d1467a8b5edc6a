import random

from hypothesis import given
from hypothesis import strategies as st

from apps.history import differences, nodes
from apps.history.changes import PASSAGE, Words, compare, shared_ends
from tests.support.documents import doc
from tests.support.history import prose, words

BYTES = st.binary(max_size=40).map(lambda some: some * 20)


def change(old, new):
    return compare(Words("", old), Words("", new))


@given(st.text("ab", max_size=200), st.text("ab", max_size=200))
def test_shared_ends_are_the_longest_that_do_not_overlap(old, new):
    head, tail = shared_ends(old, new)
    before, after = old[head : len(old) - tail], new[head : len(new) - tail]
    assert old[:head] + after + old[len(old) - tail :] == new
    assert len(before) == len(old) - head - tail
    assert not before or not after or (before[0] != after[0] and before[-1] != after[-1])


@given(st.integers(), st.integers(1, 40))
def test_it_never_counts_fewer_characters_than_have_gone_or_come(seed, edits):
    chance = random.Random(seed)
    old = [chr(0x4E00 + number) for number in range(1500)]
    new, fresh = list(old), iter(range(0x6000, 0x9000))
    for _ in range(edits):
        start, size, place = chance.randrange(1500), chance.choice([0, 1, 5, 80]), chance.randrange(1500)
        taken = new[start : start + size]
        new[start : start + size] = [chr(next(fresh)) for _ in range(chance.choice([0, 2, 60]))]
        new[place:place] = chance.choice([[], taken, taken * 2])
    found = change("".join(old), "".join(new))
    assert found.removed >= len(set(old) - set(new))
    assert found.added >= len(set(new) - set(old))
    assert all(isinstance(cut.excerpt, str) and cut.start < cut.end for cut in found.cuts)


@given(st.permutations([prose(number, 200) for number in range(8)]))
def test_paragraphs_in_another_order_are_no_passage(paragraphs):
    assert change("\n".join(sorted(paragraphs)), "\n".join(paragraphs)).weight < 10


def test_edits_far_apart_in_a_long_text_are_counted_exactly():
    middle = prose("long", 300_000)
    found = change(f"ONE {middle} TWO", f"{middle} TWO THREE")
    assert (found.removed, found.added) == (4, 6)
    assert change(middle, " ".join(words(random.Random(2), 300_000))).weight >= PASSAGE


@given(
    st.lists(st.sampled_from([prose(number, 40 * number + 1) for number in range(8)]), max_size=12), st.data()
)
def test_leaving_out_equal_blocks_changes_no_net_count(blocks, data):
    start = data.draw(st.integers(0, len(blocks)))
    old, new = doc(*blocks), doc(*blocks[:start], "NEW", *blocks[start + 1 :])
    whole, part = change(nodes.text_of(old), nodes.text_of(new)), change(*nodes.changed_texts(old, new))
    assert (part.added, part.removed, part.weight) == (whole.added, whole.removed, whole.weight)


@given(BYTES, BYTES, BYTES, BYTES)
def test_a_difference_gives_the_bytes_back(head, before, after, tail):
    old, new = head + before + tail, head + after + tail
    assert differences.apply(old, differences.between(old, new)) == new

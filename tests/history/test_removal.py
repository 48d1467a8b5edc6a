"""Whenever a passage leaves a page or a document, one version has all of it."""

import random

import pytest
import time_machine
from django.utils import timezone

from tests.support.history import ROOMS, DocumentText, PageText, later, prose, thin, thin_for_good

pytestmark = pytest.mark.parametrize("room", ROOMS)

AROUND, PASSAGE = prose("around", 1200), prose("passage", 260)
POEM = "\n".join(prose(stanza, 420) for stanza in range(4))
CHINESE = "".join(random.Random(1).choices([chr(code) for code in range(0x4E00, 0x5000)], k=1200))


def chapters(seed, characters):
    return "\n".join(prose(f"{seed} {number}", 500) for number in range(characters // 500))


def typed(room, owner, text):
    """The text is in no version yet: it was written in the present run of saves."""
    written = room(owner)
    written.save(text[: len(text) // 2])
    written.save(text)
    return written


@pytest.mark.parametrize(
    ("before", "after"),
    [
        pytest.param(chapters("a", 55_000), chapters("b", 55_000), id="as much other text"),
        pytest.param(chapters("a", 110_000), chapters("a", 66_000), id="44 KB of 110"),
        pytest.param(POEM, "", id="a poem"),
        pytest.param("Ring Anna about the ferry", "Ring Bob", id="most of a short text"),
        pytest.param("Buy milk", "", id="all of a tiny one"),
        pytest.param(AROUND, " ".join(sorted(AROUND.split())), id="the same words in another order"),
        pytest.param(CHINESE, CHINESE[:500] + CHINESE[700:] + CHINESE[::-1], id="Chinese"),
        pytest.param("la " * 900, "la " * 800, id="repetition"),
    ],
)
def test_text_that_one_save_removes_is_kept(owner, room, before, after):
    text = typed(room, owner, before)
    text.save(after)
    assert text.restore(next(iter(text.versions()), "none")) == before


def test_a_poem_that_is_wiped_by_typing_is_kept_whole_and_once(owner, room):
    text = typed(room, owner, POEM)
    for length in range(len(POEM), -1, -45):
        text.save(POEM[:length])
    assert [version for version in text.versions().values() if version] == [POEM]


def backspaced(passage):
    return [passage[: max(0, length)] for length in range(len(passage) - 9, -9, -9)]


def deleted_forwards(passage):
    return [passage[start:] for start in range(9, len(passage) + 9, 9)]


def overwritten(passage, order=list):
    left = passage.split()
    for place in order(range(len(left))):
        left[place] = prose(place, 1).upper()
        yield " ".join(left)


def overwritten_here_and_there(passage):
    return overwritten(passage, lambda places: random.Random(1).sample(places, len(places)))


@pytest.mark.parametrize(
    ("wear", "growth"),
    [
        (backspaced, 0),
        (backspaced, 150),
        (deleted_forwards, 30),
        (overwritten, 150),
        (overwritten_here_and_there, 0),
    ],
)
def test_a_passage_that_leaves_a_little_at_a_time_is_kept_whole(owner, room, wear, growth):
    text, more = room(owner, AROUND), ""
    text.save(f"{PASSAGE[:130]} teh\n{AROUND}")
    text.save(f"{PASSAGE[:130]}\n{AROUND}")
    text.save(f"{PASSAGE}\n{AROUND}")
    for turn, left in enumerate(wear(PASSAGE)):
        more += prose(f"more {turn}", growth)[:growth]
        text.save(f"{left}\n{AROUND}{more}")
    assert text.has(PASSAGE)
    thin_for_good()
    assert text.has(PASSAGE)


def test_a_passage_that_two_writers_take_turns_at_is_whole_after_thinning(owner, room):
    text, writers = typed(room, owner, f"{AROUND}\n{PASSAGE}"), [owner.new_key(), owner.new_key()]
    for turn, left in enumerate(backspaced(PASSAGE)):
        with later(hours=min(turn, 2)):
            text.save(f"{AROUND}\n{left}", by=writers[turn % 2])
    thin_for_good()
    assert text.has(PASSAGE)
    assert len(text.versions()) <= 5


def test_a_chapter_outlasts_the_scraps_that_replaced_it(owner, room):
    chapter = chapters("a", 5000)
    with time_machine.travel(timezone.now().replace(minute=0)):
        text = room(owner, chapter)
        for scrap in ("x", "x y", "x y z"):
            text.save(scrap, by=owner.new_key())
        with later(days=1, hours=1):
            thin()
    assert chapter in text.versions().values()
    assert "x" not in text.versions().values()


def test_moving_a_passage_and_correcting_words_keep_nothing(owner, room):
    text = room(owner)
    for each in (
        f"{AROUND}\n{PASSAGE}",
        f"{PASSAGE}\n{AROUND}",
        f"{PASSAGE}\n{AROUND} teh",
        f"{PASSAGE}\n{AROUND} the",
    ):
        text.save(each)
    assert list(text.versions().values()) == {PageText: [], DocumentText: [""]}[room]


def test_the_screen_names_what_was_removed_and_finds_lost_words(owner, outsider, room):
    text = typed(room, owner, f"{AROUND}\n<b>The Ferry</b> {PASSAGE}")
    text.save(AROUND)
    screen = owner.get(text.screen).text
    assert "Before text was removed" in screen
    assert "“&lt;b&gt;The Ferry&lt;/b&gt; " in screen
    found = owner.get(f"{text.screen}?q=the++ferry").text
    assert "<del>&lt;b&gt;The Ferry" in found
    assert "Nothing in the history has that phrase" in owner.get(f"{text.screen}?q=zeppelin&skip=").text
    assert outsider.get(f"{text.screen}?q=ferry").status_code == 404


@pytest.mark.parametrize("step", [4, 200])
def test_a_few_lines_under_a_longer_text_are_listed_as_soon_as_they_have_gone(owner, room, step):
    lines = prose("four short lines", 110)
    text = typed(room, owner, f"{AROUND}\n{lines}")
    for end in (*range(len(lines) - step, 0, -step), 0):
        text.save(f"{AROUND}\n{lines[:end]}")
    assert text.has(lines)
    assert "Before text was removed" in owner.get(text.screen).text


def test_lost_words_are_found_whatever_their_punctuation_and_a_script_is_named(owner, room):
    text = room(owner, AROUND)
    text.save(f"{AROUND}\nYou’ll find, at last — {PASSAGE}", by=owner.key)
    text.save(AROUND)
    found = owner.get(f"{text.screen}?q=you'll+find+at+last").text
    assert ("<del>You’ll find" in found, "Owner’s script" in found) == (True, True)

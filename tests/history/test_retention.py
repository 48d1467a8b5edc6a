"""Thinning, and the limit on a text's versions."""

import pytest
import time_machine
from django.utils import timezone

from apps.documents.services.history import DocumentHistory
from apps.pages.services.snapshots import PageHistory
from tests.support.history import ROOMS, DocumentText, PageText, later, prose, thin, thin_for_good
from tests.support.people import ok
from tests.support.zips import zipped

both_rooms = pytest.mark.parametrize("room", ROOMS)

AROUND, PASSAGE = prose("around", 3000), prose("passage", 260)
LIMIT = 20


@pytest.fixture(autouse=True)
def within_one_hour():
    with time_machine.travel(timezone.now().replace(minute=0)):
        yield


@pytest.fixture
def limited(settings, django_capture_on_commit_callbacks):
    """Saves as a committed request does, under a small limit."""
    settings.MAX_HISTORY_VERSIONS = LIMIT

    def save(text, words, by=None):
        with django_capture_on_commit_callbacks(execute=True):
            text.save(words, by=by)

    return save


def by_turns(owner, text, states):
    """Each state gets a version, because the next comes from another writer."""
    writers = [owner.new_key(), owner.new_key()]
    for turn, state in enumerate(states):
        text.save(state, by=writers[turn % 2])


@both_rooms
def test_versions_that_only_grew_or_differ_by_a_correction_are_thinned(owner, room):
    text = room(owner, AROUND)
    by_turns(owner, text, [f"{AROUND} {PASSAGE[:length]}. Draft {length}" for length in range(0, 260, 26)])
    assert len(text.versions()) == 10
    thin_for_good()
    assert len(text.versions()) <= 2


@both_rooms
def test_small_losses_do_not_add_up_over_the_ages_of_thinning(owner, room):
    """A restored backup has none of the policy's notes, so only thinning's own care is left."""
    text, states = room(owner, f"{AROUND} {PASSAGE}"), []
    for turn in range(1, 14):
        states.append(f"{AROUND} {PASSAGE[: -20 * turn]} {PASSAGE[::-1][: 20 * turn]}")
        with later(hours=turn * 5):
            text.save(states[-1], by=owner.new_key())
    for history in (PageHistory, DocumentHistory):
        history.table.update(cause="")
    thin_for_good(), thin_for_good()
    with later(days=200):
        thin()
    assert text.has(PASSAGE[:-40])
    assert len(text.versions()) < 13


@both_rooms
def test_a_run_reads_only_what_has_come_of_age_since_the_last(owner, room, monkeypatch):
    text, read = room(owner), []
    by_turns(owner, text, [prose(turn, 300) for turn in range(6)])
    history = PageHistory if room is PageText else DocumentHistory
    monkeypatch.setattr(history, "words", lambda *given, real=history.words: read.append(1) or real(*given))
    counts = []
    for hours in (2, 25, 26):
        with later(hours=hours):
            thin()
        counts.append(len(read))
    assert counts[0] == 0 < counts[1] == counts[2]


@both_rooms
@pytest.mark.parametrize("same_writer", [False, True])
@pytest.mark.parametrize(
    "flood",
    [
        pytest.param(lambda turn: f"{AROUND}\n{prose(turn, 300)}", id="one paragraph"),
        pytest.param(lambda turn: prose(turn % 2, 2000), id="back and forth"),
        pytest.param(lambda turn: prose(turn, 2000), id="all of it"),
    ],
)
def test_a_flood_stays_within_the_limit_and_spares_older_text(owner, room, limited, flood, same_writer):
    drafts = [prose(f"draft {number}", 300) for number in range(4)]
    text = room(owner, drafts[0])
    for draft in drafts[1:]:
        limited(text, draft)
    for turn in range(2 * LIMIT):
        limited(text, flood(turn), by=owner if same_writer else owner.key)
    versions = list(text.versions().values())
    assert LIMIT - 1 <= len(versions) <= LIMIT
    assert set(drafts) <= set(versions)
    assert versions[0] == flood(2 * LIMIT - 2)


@both_rooms
def test_a_flood_of_unlike_texts_spares_a_persons_versions_though_they_are_more_alike(owner, room, limited):
    passages = [prose(f"passage {number}", 260) for number in range(5)]
    text = room(owner, AROUND)
    for passage in passages:
        limited(text, f"{AROUND}\n{passage}")
    for turn in range(2 * LIMIT):
        with later(hours=turn * 2):
            limited(text, prose(turn, 1000), by=owner.key)
    assert all(map(text.has, passages))


@both_rooms
def test_the_hourly_job_applies_a_lowered_limit_to_the_most_alike(owner, room, settings):
    text = room(owner, prose("first", 900))
    alike = [f"{AROUND}\n{prose(turn, 200)}" for turn in range(8)]
    for state in (*alike[:4], prose("middle", 900), *alike[4:], "The end"):
        text.save(state)
    settings.MAX_HISTORY_VERSIONS = 4
    thin()
    assert len(text.versions()) == 4
    assert all(map(text.has, [prose("first", 900), prose("middle", 900), AROUND]))


def test_versions_saved_by_hand_neither_go_nor_count(owner, limited):
    text = PageText(owner, AROUND)
    by_hand = {ok(owner.post(f"{text.url}/versions"))["version"]["id"] for _ in range(3)}
    for turn in range(LIMIT + 5):
        limited(text, prose(turn, 300))
    thin_for_good()
    assert by_hand <= text.versions().keys()
    assert len(text.versions()) >= LIMIT - 1 + len(by_hand)


def test_a_branch_keeps_what_only_the_other_draft_has_a_later_copy_of(owner):
    text = DocumentText(owner, f"{AROUND} {PASSAGE}")
    text.save(AROUND, by=owner.key)
    text.project.branch()
    for state in (f"{AROUND} {PASSAGE} again", "x", "y"):
        text.save(state, by=owner.new_key(), draft=1)
    text.save("z", draft=2)
    thin_for_good()
    assert any(PASSAGE in version for version in text.versions(draft=2).values())


def test_a_removal_that_goes_on_in_a_branch_is_kept_whatever_the_other_draft_does(owner):
    text = DocumentText(owner, AROUND)
    text.save(f"{AROUND} {PASSAGE}")
    text.save(f"{AROUND} {PASSAGE[:-5]}")
    text.project.branch()
    text.save(f"{PASSAGE[::-1]} teh {AROUND} {PASSAGE[:-5]}", draft=1)
    text.save(f"{PASSAGE[::-1]} the {AROUND} {PASSAGE[:-5]}", draft=1)
    text.save(AROUND, draft=2)
    assert any(PASSAGE in version for version in text.versions(draft=2).values())


def test_imports_keep_what_they_overwrite_within_the_limit(
    owner, limited, django_capture_on_commit_callbacks
):
    text = DocumentText(owner, AROUND)
    text.save(PASSAGE)
    text.save(PASSAGE[:-5])
    for turn in range(LIMIT + 2):
        with django_capture_on_commit_callbacks(execute=True):
            ok(text.project.upload(zipped({"Chapter.md": f"{AROUND[::-1]} {turn}"})))
    assert len(text.versions()) <= LIMIT
    assert text.has(PASSAGE[:-5])


@pytest.mark.parametrize("branched", [False, True])
def test_a_replace_import_hands_history_on_to_the_document_at_the_same_path(owner, branched):
    text = DocumentText(owner, "The first draft")
    if branched:
        text.project.branch()
    text.save(AROUND), text.save(PASSAGE)
    old_url = text.url
    for _ in range(2):
        ok(text.project.upload(zipped({"Chapter.md": "Imported"}), route="import/replace"))
    text.url = f"/api/documents/{text.project.paths()['Chapter']}"
    assert list(text.versions().values()) == [PASSAGE, AROUND, *([] if branched else ["The first draft"])]
    assert text.restore(next(iter(text.versions()))) == PASSAGE
    if branched:
        assert ok(owner.get(f"{old_url}?version=1"))["content"] == "The first draft"


@both_rooms
def test_a_script_that_takes_a_new_key_for_each_write_loses_its_near_copies_first(owner, room, limited):
    drafts = [prose(f"draft {number}", 300) for number in range(6)]
    text = room(owner, drafts[0])
    for draft in drafts[1:]:
        limited(text, draft)
    for turn in range(LIMIT + 5):
        limited(text, f"{AROUND}\n{prose(turn, 300)}", by=owner.new_key())
    versions = list(text.versions().values())
    assert len(versions) <= LIMIT
    assert set(drafts) <= set(versions)

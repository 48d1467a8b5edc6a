from base64 import b64decode
from datetime import timedelta

import pytest
import time_machine

from apps.pages.coediting import log, syncing
from apps.pages.models import SharedEntry, SharedText
from tests.support.coediting import Copy
from tests.support.documents import doc, lines
from tests.support.people import ok, refused
from tests.support.searching import titles


@pytest.fixture
def page(owner):
    return owner.page("Title", content=doc("one", "two"))


def open_copy(person, page):
    return Copy(lambda body: ok(person.post(f"/api/pages/{page}/sync", body)))


def type_unsaved(person, page, update):
    """As a socket does: in the log, and not yet in the page."""
    log.append(SharedText.objects.get(pk=page), [SharedEntry(author=person.user, update=b64decode(update))])


def history(person, page):
    return [lines(each["content"]) for each in ok(person.get(f"/api/pages/{page}/versions"))["versions"]]


def test_opening_changes_nothing_and_a_sync_is_stored_searched_and_safe_to_repeat(owner, teammate, page):
    before, mine, theirs = owner.read(page), open_copy(owner, page), open_copy(teammate, page)
    assert (owner.read(page), theirs.lines()) == (before, ["one", "two"])
    update = mine.write("one 😀", "two")
    mine.sync(update=update), mine.sync(update=update)
    theirs.sync(update=theirs.write("one", "two 你好"))
    assert lines(owner.read(page)["content"]) == theirs.lines() == ["one 😀", "two 你好"]
    assert (owner.read(page)["revision"], titles(owner, "你好")) == (3, ["Title"])


def test_a_scripts_write_and_a_restore_keep_what_is_being_typed_elsewhere(owner, teammate, page):
    version = ok(owner.post(f"/api/pages/{page}/versions"))["version"]["id"]
    copy = open_copy(teammate, page)
    type_unsaved(teammate, page, copy.write("one", "two typed"))
    in_flight = copy.write("one", "two typed more")
    ok(owner.key.patch(f"/api/v1/pages/{page}", {"title": "New", "content": doc("scripted", "one", "two")}))
    copy.sync(update=in_flight)
    assert (copy.document.title(), copy.lines()) == ("New", ["scripted", "one", "two typed more"])
    type_unsaved(teammate, page, copy.write(*copy.lines(), "last"))
    ok(owner.post(f"/api/pages/{page}/versions/{version}/restore"))
    copy.sync()
    assert copy.lines() == lines(owner.read(page)["content"]) == ["one", "two", "last"]
    assert any("scripted" in text for text in history(owner, page))


def test_if_match_counts_what_has_just_been_typed(owner, page):
    copy = open_copy(owner, page)
    type_unsaved(owner, page, copy.write("typed"))
    refused(owner.patch(f"/api/pages/{page}", {"content": doc("x")}, if_match='"1"'), 412)
    syncing.fold_forgotten()
    assert lines(owner.read(page)["content"]) == ["typed"]


def test_words_typed_offline_in_a_block_that_was_deleted_are_kept_in_the_history(owner, page):
    copy = open_copy(owner, page)
    update = copy.write("one", "two and precious")
    ok(owner.patch(f"/api/pages/{page}", {"content": doc("one")}))
    copy.sync(update=update, content=doc("one", "two and precious"), baseRevision=1)
    assert copy.lines() == ["one"]
    assert history(owner, page)[0] == ["one", "two and precious"]


def test_a_grown_text_is_seeded_anew_and_a_late_editors_words_are_merged(owner, page):
    copy = open_copy(owner, page)
    copy.sync(update=copy.write("one", "two", *map(str, range(400))))
    late, epoch = open_copy(owner, page), copy.epoch
    ok(owner.patch(f"/api/pages/{page}", {"title": "Renamed"}))
    log.tidy()
    assert open_copy(owner, page).epoch == epoch
    with time_machine.travel(timedelta(minutes=3)):
        log.tidy()
    text = ["one late", *late.lines()[1:]]
    reply = late.sync(update=late.write(*text), content=doc(*text), baseRevision=late.revision)
    assert reply["epoch"] != epoch
    assert open_copy(owner, page).lines() == lines(owner.read(page)["content"]) == text


def test_bad_updates_are_refused_and_change_nothing(owner, page, settings):
    copy, url = open_copy(owner, page), f"/api/pages/{page}/sync"
    for body in ({"update": "%"}, {"update": "Bf//"}, {"stateVector": "Bf//"}, {"update": 5}):
        refused(owner.post(url, {"epoch": copy.epoch, **body}), 400)
    settings.MAX_JSON_BYTES = 4000
    SharedText.objects.update(size=7000)
    refused(owner.post(url, {"epoch": copy.epoch, "update": copy.write("x" * 2000)}), 413)
    assert open_copy(owner, page).lines() == ["one", "two"]

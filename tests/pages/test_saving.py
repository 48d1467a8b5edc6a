"""A save that meets a newer one."""

from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from apps.pages.models import PageRevision
from apps.pages.tasks import prune_revisions
from tests.support.documents import doc, lines
from tests.support.people import at_once, ok, refused


@pytest.fixture
def url(owner):
    return f"/api/pages/{owner.page('Title', content=doc('one', 'two'), properties={'a': 1})}"


def editor_save(person, url, number, *paragraphs, base=1):
    body = {
        "content": doc(*paragraphs),
        "title": "Title",
        "baseRevision": base,
        "editorId": "e",
        "saveNumber": number,
    }
    return ok(person.patch(url, body))


def stored(person, url):
    return lines(ok(person.get(url))["page"]["content"])


def test_without_a_base_the_last_write_wins(owner, url):
    ok(owner.key.patch(url, {"content": doc("theirs")}))
    ok(owner.patch(url, {"content": doc("ours")}))
    assert stored(owner, url) == ["ours"]


@pytest.mark.parametrize("base", [{"baseRevision": 1}, {"base_revision": "1"}, {"base_revision": '"1"'}])
def test_with_a_base_both_writers_changes_stay(owner, url, base):
    ok(
        owner.key.patch(
            url, {"content": doc("one", "two", "theirs"), "title": "Renamed", "properties": {"a": 1, "b": 2}}
        )
    )
    reply = ok(
        owner.patch(url, {"content": doc("ONE", "two"), "title": "Title", "properties": {"c": 3}, **base})
    )
    assert reply["merged"]
    assert lines(reply["page"]["content"]) == ["ONE", "two", "theirs"]
    assert (reply["page"]["title"], reply["page"]["properties"]) == ("Renamed", {"b": 2, "c": 3})


def test_v1_merges_too(owner, url):
    ok(owner.patch(url, {"content": doc("one", "TWO")}))
    ok(owner.key.patch(url.replace("/api", "/api/v1"), {"content": doc("ONE", "two"), "base_revision": 1}))
    assert stored(owner, url) == ["ONE", "TWO"]


def test_an_unknown_base_deletes_nothing(owner, url):
    ok(owner.patch(url, {"content": doc("one", "ours"), "baseRevision": 99}))
    assert stored(owner, url) == ["one", "two", "ours"]


def test_a_save_that_changes_nothing_keeps_the_revision(owner, url):
    assert owner.patch(url, {"title": "Title"})["ETag"] == '"1"'


def test_an_editor_that_missed_a_reply_does_not_conflict_with_itself(owner, url):
    editor_save(owner, url, 1, "one", "two th")
    editor_save(owner, url, 2, "one", "two thr")
    ok(owner.key.patch(url, {"content": doc("ONE", "two thr")}))
    editor_save(owner, url, 3, "one", "two thre")
    editor_save(owner, url, 4, "one", "two three")
    assert stored(owner, url) == ["ONE", "two three"]


def test_a_save_that_comes_twice_or_late_changes_nothing(owner, url):
    editor_save(owner, url, 2, "one", "newer")
    assert lines(editor_save(owner, url, 1, "one", "older")["page"]["content"]) == ["one", "newer"]
    ok(owner.key.patch(url, {"content": doc("one")}))
    assert editor_save(owner, url, 2, "one", "newer")["merged"]
    assert stored(owner, url) == ["one"]


def test_an_editors_id_needs_its_save_number(owner, url):
    refused(owner.patch(url, {"title": "x", "editorId": "e"}), 400)


def test_ten_saves_at_once_from_one_base_all_survive(transactional_db, owner, url):
    def save(script, words):
        return lambda: ok(script.patch(url, {"content": doc("one", "two", words), "baseRevision": 1}))

    at_once(*(save(owner.new_key(), f"writer {n}") for n in range(10)))
    assert sorted(stored(owner, url)) == ["one", "two", *(f"writer {n}" for n in range(10))]


def test_merge_bases_are_bounded_but_a_settled_one_lasts_a_month(owner, url):
    for number in range(1, 71):
        editor_save(owner, url, number, "one", f"two {number}")
    assert PageRevision.objects.count() == 51
    for days, left in ((1, [1]), (31, [])):
        with time_machine.travel(timezone.now() + timedelta(days=days)):
            prune_revisions.delay()
        assert list(PageRevision.objects.values_list("number", flat=True)) == left


def test_a_stale_condition_is_not_ignored_by_properties_or_by_a_document(owner, project):
    page, document = f"/api/pages/{owner.page()}", f"/api/documents/{project.document('A', 'One')['id']}"
    stale = {address: owner.get(address)["ETag"] for address in (page, document)}
    for value, status in (("first", 200), ("second", 412)):
        change = {"properties": {"state": value}}
        ok(owner.patch(f"{page}/properties", change, if_match=stale[page]), status)
        ok(owner.patch(document, {"content": value, "base_revision": stale[document]}), status)
    assert ok(owner.get(page))["page"]["properties"] == {"state": "first"}
    assert ok(owner.get(document))["content"] == "first"

from datetime import UTC, datetime, timedelta

import pytest
import time_machine
from django.utils import timezone

from apps.pages.tasks import thin_history
from tests.support.documents import doc, lines
from tests.support.people import ok, refused


@pytest.fixture
def url(owner):
    return f"/api/pages/{owner.page('Title', content=doc('first'))}"


def write(client, url, words, **more):
    return ok(client.patch(url, {"content": doc(words), **more}))["page"]["revision"]


def history(person, url):
    return [lines(version["content"])[0] for version in ok(person.get(f"{url}/versions"))["versions"]]


def later(**span):
    return time_machine.travel(timezone.now() + timedelta(**span))


def test_a_named_version_is_restored_and_what_it_replaces_is_kept(owner, url):
    version = ok(owner.post(f"{url}/versions", {"changeDescription": "Draft one"}))["version"]
    expected = {
        "title": "Title",
        "content": doc("first"),
        "changeDescription": "Draft one",
        "createdBy": owner.user.pk,
    }
    assert version.items() >= expected.items()
    assert {"id", "pageId", "createdAt"} <= set(version)
    write(owner, url, "second", title="Other")
    page = ok(owner.post(f"{url}/versions/{version['id']}/restore"))["page"]
    assert (page["title"], page["content"]) == ("Title", doc("first"))
    assert history(owner, url) == ["second", "first"]
    assert ok(owner.get(f"{url}/versions/{version['id']}")) == {"version": version}


def test_another_pages_version_a_stale_restore_and_a_bad_name_are_refused(owner, url):
    foreign = ok(owner.post(f"/api/pages/{owner.page()}/versions"))["version"]["id"]
    own = ok(owner.post(f"{url}/versions"))["version"]["id"]
    refused(owner.post(f"{url}/versions/{foreign}/restore"), 404)
    refused(owner.post(f"{url}/versions/{own}/restore", if_match='"9"'), 412)
    refused(owner.post(f"{url}/versions", {"changeDescription": 5}), 400)


def test_versions_come_fifty_at_a_time_newest_first(owner, url):
    for number in range(52):
        ok(owner.post(f"{url}/versions", {"changeDescription": str(number)}))
    first = ok(owner.get(f"{url}/versions?limit=100"))
    rest = ok(owner.get(f"{url}/versions?cursor={first['nextCursor']}"))["versions"]
    assert len(first["versions"]) == 50
    assert [int(version["changeDescription"]) for version in first["versions"] + rest] == [*range(51, -1, -1)]


def test_text_that_another_writer_overwrites_stays_in_history(owner, url):
    for turn in range(2):
        write(owner.key, url, f"script {turn}")
        write(owner, url, f"person {turn}")
    assert history(owner, url) == ["script 1", "person 0", "script 0", "first"]


def test_a_title_lost_in_a_merge_stays_in_history(owner, url):
    ok(owner.key.patch(url, {"title": "Theirs"}))
    assert ok(owner.patch(url, {"title": "Ours", "baseRevision": 1}))["page"]["title"] == "Ours"
    assert ok(owner.get(f"{url}/versions"))["versions"][0]["title"] == "Theirs"


def test_two_people_typing_at_once_do_not_flood_it_but_a_blind_write_still_keeps_their_text(
    owner, teammate, url
):
    revision = 1
    for turn in range(20):
        revision = write((teammate, owner)[turn % 2], url, f"turn {turn}", baseRevision=revision)
    assert len(history(owner, url)) == 3
    write(owner, url, "blind")
    assert history(owner, url)[0] == "turn 19"


def test_one_writer_gets_a_version_after_a_pause_and_during_a_long_session(owner, url):
    write(owner, url, "second")
    assert history(owner, url) == []
    for minutes in range(6, 42, 4):
        with later(minutes=minutes):
            write(owner, url, f"minute {minutes}")
    assert history(owner, url) == ["minute 34", "second"]


def test_a_large_deletion_can_be_taken_back(owner, url):
    write(owner, url, "long " * 1000)
    write(owner, url, "oops")
    assert history(owner, url) == ["long " * 1000]


def test_thinning_spares_named_and_recent_versions(owner, url):
    now = datetime(2030, 6, 20, 12, 30, tzinfo=UTC)
    ages = [timedelta(days=days, minutes=minutes) for days in (200, 30, 3, 0) for minutes in (130, 20, 10)]
    scripts = [owner.new_key(), owner.new_key()]
    for turn, age in enumerate(ages):
        with time_machine.travel(now - age):
            write(scripts[turn % 2], url, f"text {turn + 1}")
            if turn == 0:
                ok(scripts[0].post(f"{url}/versions"))
    with time_machine.travel(now):
        thin_history.delay()
    assert history(owner, url) == [f"text {number}" for number in (11, 10, 9, 8, 6, 5, 2, 1)]


def test_the_screen_marks_changed_words(owner, url):
    write(owner, url, "the <b> quick fox")
    ok(owner.post(f"{url}/versions"))
    write(owner, url, "the <b> slow fox")
    screen = f"{url.replace('/api/pages', '/page')}/history"
    assert "<p>the &lt;b&gt; <del>quick</del><ins>slow</ins> fox</p>" in owner.get(screen).text
    assert "<p>the &lt;b&gt; quick fox</p>" in owner.get(f"{screen}?view=text").text
    assert "<ins>the &lt;b&gt; quick fox</ins>" in owner.get(f"{screen}?view=before").text

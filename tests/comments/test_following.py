import pytest

from tests.support.access import grant, restrict
from tests.support.comments import follow, inbox, one_of_each_kind, reply, say, shared_at
from tests.support.people import ok


@pytest.fixture
def at(owner, teammate, viewer):
    made = one_of_each_kind(owner)
    for kind in ("project", "list"):
        grant(made[kind], "editor", teammate), grant(made[kind], "viewer", viewer)
    return made


def follows(person, thing):
    return ok(person.get(f"/api/following?thing={thing}"))["following"]


def test_people_follow_what_they_make_or_discuss(owner, teammate, viewer, at):
    for kind, thing in at.items():
        say(teammate, thing, kind)
    assert (inbox(owner), inbox(teammate)) == ([("comment", kind) for kind in reversed(at)], [])
    say(owner, at["page"], "Another thread")
    assert (inbox(teammate), inbox(viewer)) == ([("comment", "Another thread")], [])
    assert [follows(each, at["page"]) for each in (owner, teammate, viewer)] == [True, True, False]


def test_whoever_made_a_document_in_anothers_project_follows_it(owner, teammate, at):
    body = {"project_id": at["project"].rpartition("/")[2], "name": "Two"}
    document = f"/document/{ok(teammate.post('/api/documents', body), 201)['id']}"
    say(owner, document, "Yours"), say(owner, at["document"], "Mine")
    assert inbox(teammate) == [("comment", "Yours")]


@pytest.mark.parametrize("kind", ["document", "row"])
def test_following_a_container_covers_its_parts_unless_one_is_left(owner, viewer, at, kind):
    follow(viewer, shared_at(at, kind))
    say(owner, at[kind], "Heard")
    follow(viewer, at[kind], following=False)
    say(owner, at[kind], "Not heard")
    assert inbox(viewer) == [("comment", "Heard")]
    (note,) = ok(viewer.get("/api/notifications"))["notifications"]
    assert viewer.get(note["linkUrl"]).status_code == 200


def test_leaving_sticks_through_ones_own_comments_but_lets_mentions_in(owner, teammate, at):
    follow(owner, at["project"], following=False)
    thread = say(owner, at["document"], "Mine")
    reply(teammate, thread, "Not heard")
    reply(teammate, thread, "Look, @Owner")
    reply(teammate, thread, "Still not")
    assert inbox(owner) == [("mention", "Look, @Owner")]


def test_a_follower_who_cannot_open_it_is_not_told_even_later(owner, viewer, at):
    follow(viewer, at["page"])
    restrict(at["page"], owner)
    say(owner, at["page"], "Secret, @Viewer")
    grant(at["page"], "viewer", viewer)
    assert inbox(viewer) == []

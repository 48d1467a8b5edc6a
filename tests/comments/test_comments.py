import pytest

from apps.accounts.models import User
from apps.search.upkeep import problems
from tests.support.backups import backup, restore
from tests.support.comments import inbox, reply
from tests.support.documents import doc
from tests.support.people import Person, count_queries, ok, refused


@pytest.fixture
def page(owner):
    return owner.page("Plan", content=doc("We ship on Friday."))


def threads(person, page, query=""):
    return ok(person.get(f"/api/pages/{page}/comments{query}"))["threads"]


def found(person, words):
    reply = ok(person.get(f"/api/search?q={words}"))
    assert reply["total"] == len(reply["results"])
    assert not list(problems())
    return [(hit["type"], hit["id"], hit["url"]) for hit in reply["results"]]


def test_a_thread_is_answered_resolved_and_reopened_without_changing_the_page(owner, teammate, viewer, page):
    before = owner.read(page)
    thread = owner.comment(page, "Too soon?", quote="Friday", prefix="ship on ", suffix=".")
    resolved = ok(teammate.key.patch(f"/api/threads/{thread['id']}", {"resolved": True}))["thread"]
    assert resolved["resolvedBy"] == {"id": teammate.user.pk, "name": "Teammate"}
    assert (threads(viewer, page, "?resolved=false"), threads(viewer, page, "?resolved=true")) == (
        [],
        [resolved],
    )
    reply(owner, thread, "Not yet")
    (seen,) = threads(viewer, page)
    assert (seen["quote"], seen["prefix"], seen["resolvedAt"]) == ("Friday", "ship on ", None)
    assert [each["body"] for each in seen["comments"]] == ["Too soon?", "Not yet"]
    assert owner.read(page) == before


@pytest.mark.parametrize(
    "body", [{}, {"body": " "}, {"body": 5}, {"body": "x" * 10_001}, {"body": "x", "quote": "x" * 1001}]
)
def test_a_bad_comment_is_refused(owner, page, body):
    refused(owner.post(f"/api/pages/{page}/comments", body), 400)
    assert threads(owner, page) == []


def test_authors_edit_and_delete_their_own_and_owners_delete_any(owner, teammate, page):
    thread = owner.comment(page, "First")
    first = f"/api/comments/{thread['comments'][0]['id']}"
    second, third = (f"/api/comments/{reply(teammate, thread, body)['id']}" for body in "ab")
    refused(owner.patch(second, {"body": "x"}), 403)
    refused(teammate.delete(first), 403)
    assert ok(teammate.patch(second, {"body": "Better"}))["comment"]["editedAt"]
    ok(owner.delete(first))
    ok(teammate.delete(third))
    assert [each["body"] for each in threads(owner, page)[0]["comments"]] == ["Better"]
    ok(owner.delete(second))
    assert threads(owner, page) == []


def test_mentions_and_replies_reach_members_once_and_nobody_else(owner, teammate, viewer, outsider, page):
    said = "@teammate, @Teammate and @Owner, not @Outsider, @outsider@example.com, @Viewers or a@viewer.org"
    thread = owner.comment(page, said)
    assert [inbox(each) for each in (teammate, owner, viewer, outsider)] == [[("mention", said)], [], [], []]
    answer = reply(teammate, thread, "Yes")
    for body in ("Yes, @viewer@example.com.", "Yes, @Viewer!"):
        ok(teammate.patch(f"/api/comments/{answer['id']}", {"body": body}))
    assert (inbox(owner), inbox(viewer)) == ([("reply", "Yes")], [("mention", "Yes, @viewer@example.com.")])
    ok(owner.delete(f"/api/workspaces/{owner.workspace.pk}/members/{teammate.user.pk}"))
    reply(owner, thread, "Bye @Teammate")
    assert (inbox(teammate), inbox(viewer)[0]) == ([], ("reply", "Bye @Teammate"))


def test_a_name_that_two_members_have_mentions_neither(owner, teammate, viewer, page):
    User.objects.exclude(pk=owner.user.pk).update(name="Ana (QA)")
    owner.comment(page, "@Ana (QA)")
    owner.comment(page, "@viewer@example.com")
    assert (inbox(teammate), inbox(viewer)) == ([], [("mention", "@viewer@example.com")])


def test_comments_are_text_and_stay_off_shares(owner, viewer, anonymous, page):
    User.objects.filter(pk=viewer.user.pk).update(name="<i>V")
    owner.comment(page, "<img src=x> aside @<i>V", quote='"><img src=y>')
    screen = viewer.get(f"/page/{page}").text
    assert "&lt;img src=x&gt; aside <span" in screen
    assert not [markup for markup in ("<img src=x", "<img src=y", "<i>V") if markup in screen]
    share = owner.share(page, allowEditing=True)
    for address in (f"/share/{share}", f"/api/public/{share}"):
        shown = anonymous.get(address).text
        assert "Friday" in shown
        assert "aside" not in shown


def test_search_finds_a_thread_while_its_page_is_there(owner, viewer, outsider, page):
    child = owner.page("Child", page)
    thread = owner.comment(child, "Zanzibar")
    hit = [("page", child, f"/page/{child}?thread={thread['id']}")]
    assert (found(viewer, "zanzibar"), found(outsider, "zanzibar")) == (hit, [])
    assert found(owner, f"zanzibar&tag_id={owner.tag('Tag', child)}") == hit
    answer = reply(owner, thread, "Quokka")
    assert found(owner, "quokka") == hit
    ok(owner.delete(f"/api/comments/{answer['id']}"))
    assert found(owner, "quokka") == []
    ok(owner.delete(f"/api/pages/{page}"))
    assert found(owner, "zanzibar") == []
    refused(owner.get(f"/api/threads/{thread['id']}"), 404)
    ok(owner.post(f"/api/pages/{page}/restore"))
    assert found(owner, "zanzibar") == hit
    ok(owner.delete(f"/api/pages/{page}?permanent=true"))
    assert found(owner, "zanzibar") == []


def test_a_restore_brings_back_the_threads_of_its_time(owner, page):
    other = owner.page("Other")
    owner.comment(page, "Zanzibar", quote="Friday")
    file, before = backup(owner), threads(owner, page)
    owner.comment(other, "Quokka")
    restore(owner, file)
    assert (threads(owner, page), threads(owner, other)) == (before, [])
    owner.comment(other, "Another")
    assert (len(found(owner, "zanzibar")), found(owner, "quokka")) == (1, [])


def test_more_threads_take_no_more_queries_and_come_in_batches(owner, teammate, page):
    def counts():
        return [
            count_queries(lambda url=url: owner.get(url))
            for url in (f"/api/pages/{page}/comments", f"/page/{page}")
        ]

    teammate.comment(page, "0")
    few = counts()
    for name in "abc":
        Person(name, joins=owner.workspace, role="editor").comment(page, f"@{name}")
    assert counts() == few
    cursor = ok(owner.get(f"/api/pages/{page}/comments?limit=3"))["nextCursor"]
    assert [each["comments"][0]["body"] for each in threads(owner, page, f"?cursor={cursor}")] == ["@c"]

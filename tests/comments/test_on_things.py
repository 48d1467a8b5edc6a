import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.comments.models import Thread
from apps.projects.models import Project
from apps.search import upkeep
from apps.search.models import Entry
from apps.things import orphans
from tests.support.access import grant, restrict, revoke
from tests.support.backups import backup, restore
from tests.support.comments import follow, inbox, one_of_each_kind, reply, said, say, shared_at
from tests.support.people import Person, ok, refused

KINDS = ("page", "project", "document", "list", "row")


@pytest.fixture
def at(owner):
    return one_of_each_kind(owner)


def key(address):
    return address.rpartition("/")[2]


def hits(person, query):
    found = ok(person.get(f"/api/search?q={query}"))
    assert found["total"] == len(found["results"])
    assert [*upkeep.problems(), *orphans.problems()] == []
    return found["results"]


@pytest.mark.parametrize("kind", KINDS)
def test_commenters_write_viewers_read_and_others_find_nothing(owner, outsider, at, kind):
    thing, shared, url = at[kind], shared_at(at, kind), f"/api/threads?thing={at[kind]}"
    thread = say(owner, thing, "Zanzibar")
    assert (thread["thing"], thread["pageId"]) == (thing, key(thing) if kind == "page" else "")
    for response in (
        outsider.get(url),
        outsider.post(url, {"body": "x"}),
        outsider.get(f"/api/threads/{thread['id']}"),
    ):
        refused(response, 404)
    assert hits(outsider, "zanzibar") == []

    grant(shared, "viewer", outsider)
    refused(outsider.post(url, {"body": "x"}), 403)
    (hit,) = hits(outsider, "zanzibar")
    found_as = "list" if kind == "row" else kind
    assert (hit["type"], hit["id"], hit["thread_id"]) == (found_as, key(at[found_as]), thread["id"])
    assert 'id="comments"' in outsider.get(hit["url"]).text

    grant(shared, "commenter", outsider)
    reply(outsider, thread, "Yes")
    assert said(owner, thing) == ["Zanzibar", "Yes"]
    revoke(shared, outsider)
    assert hits(outsider, "zanzibar") == []


@pytest.mark.parametrize(
    "thing", ["", "page", "/page/1", "/thread/" + "0" * 26, "/workspace/" + "0" * 26, 5, ["/"]]
)
def test_what_cannot_have_comments_is_refused(owner, thing):
    refused(owner.post("/api/threads", {"thing": thing, "body": "x"}), 400)


def test_a_thread_is_not_started_on_one_thing_when_another_is_named_too(owner, at):
    refused(owner.post(f"/api/threads?thing={at['list']}", {"thing": at["row"], "body": "x"}), 400)
    refused(owner.post(f"/api/pages/{key(at['page'])}/comments", {"thing": at["row"], "body": "x"}), 400)
    assert not Thread.objects.exists()


def test_a_comment_is_no_change_to_its_project(owner, at):
    before = list(Project.objects.values())
    say(owner, at["project"], "a"), say(owner, at["document"], "b")
    assert list(Project.objects.values()) == before


def test_a_public_project_shows_no_comments_to_those_who_can_only_read_it(owner, outsider, at):
    url = owner.attach(key(at["page"]))
    grant(at["project"], "viewer", outsider)
    threads = [say(owner, at[kind], f"@Outsider Zanzibar {url}") for kind in ("project", "document")]
    assert (len(inbox(outsider)), outsider.get(url).status_code) == (2, 200)
    Project.objects.update(visibility="public")
    revoke(at["project"], outsider)
    for thread in threads:
        screen = outsider.client.get(thread["thing"], follow=True)
        assert (screen.status_code, re.findall('Zanzibar|id="comments', screen.text)) == (200, [])
        refused(outsider.get(f"/api/threads?thing={thread['thing']}"), 403)
        refused(outsider.get(f"/api/threads/{thread['id']}"), 404)
    assert (hits(outsider, "zanzibar"), inbox(outsider), outsider.get(url).status_code) == ([], [], 404)


def test_a_guest_is_offered_and_can_mention_only_those_who_have_commented_or_are_named(
    owner, teammate, viewer, outsider
):
    top = owner.page()
    page = f"/page/{owner.page('Child', top)}"
    for person, where in ((outsider, page), (Person("named"), page), (Person("above"), f"/page/{top}")):
        grant(where, "commenter", person)
    say(teammate, page, "Ask @Viewer")

    def offered(person):
        return [each["handle"] for each in ok(person.get(f"/api/threads/mentionable?thing={page}"))["people"]]

    assert offered(outsider) == ["Named", "Outsider", "Teammate"]
    assert offered(owner) == ["Above", "Named", "Outsider", "Owner", "Teammate", "Viewer"]
    say(outsider, page, "Is it @viewer@example.com?")
    assert inbox(viewer) == [("mention", "Ask @Viewer")]
    assert 'class="person"' not in outsider.get(page).text


def test_search_follows_a_page_that_is_restricted_moved_and_deleted(owner, teammate, outsider, at):
    page = key(at["page"])
    say(owner, at["page"], "Zanzibar"), say(owner, at["row"], "Zanzibar")
    assert [len(hits(owner, f"zanzibar&types={each}")) for each in ("page", "list", "document")] == [1, 1, 0]
    other = ok(owner.post("/api/workspaces", {"name": "Other"}))["workspace"]["id"]
    assert len(hits(teammate, "zanzibar")) == 1
    ok(owner.post("/api/pages/move", {"pageId": page, "newParentId": None, "toWorkspaceId": other}))
    assert hits(teammate, "zanzibar") == []
    places = (owner.workspace.pk, other)
    assert [len(hits(owner, f"zanzibar&types=page&workspace_id={each}")) for each in places] == [0, 1]

    shared = f"/page/{owner.page()}"
    say(owner, shared, "Quokka")
    restrict(shared, owner)
    assert (len(hits(owner, "quokka")), hits(teammate, "quokka")) == (1, [])
    ok(owner.delete(f"/api/pages/{key(shared)}?permanent=true"))
    assert not Entry.objects.filter(text="Quokka").exists()


def test_the_threads_of_a_trashed_list_and_of_its_rows_rest(owner, at):
    url = f"/api/lists/{key(at['list'])}"
    thread, _ = (say(owner, at[kind], "Zanzibar") for kind in ("row", "list"))
    ok(owner.delete(url))
    assert hits(owner, "zanzibar") == []
    refused(owner.post(f"/api/threads/{thread['id']}/comments", {"body": "x"}), 404)
    ok(owner.post(f"{url}/restore"))
    assert len(hits(owner, "zanzibar")) == 2


def test_more_commented_things_make_search_no_larger(owner, at):
    def statements():
        with CaptureQueriesContext(connection) as queries:
            ok(owner.get("/api/search?q=absent"))
        return max(len(each["sql"]) for each in queries)

    say(owner, at["page"], "a")
    few = statements()
    for _ in range(3):
        owner.comment(owner.page(), "a")
    assert statements() == few


def test_a_search_does_not_look_among_another_workspaces_threads(owner, outsider, at):
    say(owner, at["page"], "Zanzibar")
    scope = Entry.objects.get(text="Zanzibar").scope

    def looks_there(person):
        with CaptureQueriesContext(connection) as queries:
            ok(person.get("/api/search?q=zanzibar"))
        return any(scope.lower() in each["sql"] for each in queries)

    assert (looks_there(owner), looks_there(outsider)) == (True, False)
    grant(at["page"], "viewer", outsider)
    assert len(hits(outsider, "zanzibar")) == 1


def test_a_rewording_keeps_the_quote_and_comes_back_from_a_backup(owner, at):
    def passages():
        [anchor] = ok(owner.get(f"/api/threads/summary?thing={at['page']}"))["anchors"]
        return anchor["quote"], anchor["reworded"]

    whole, quoting = say(owner, at["page"], "All"), say(owner, at["page"], "Part", quote="old ferry")
    refused(owner.put(f"/api/threads/{whole['id']}/passage", {"quote": "new coach"}), 400)
    refused(owner.put(f"/api/threads/{quoting['id']}/passage", {"quote": ""}), 400)
    assert passages() == ("old ferry", {})
    ok(owner.put(f"/api/threads/{quoting['id']}/passage", {"quote": "new coach", "prefix": "the "}))
    restore(owner, backup(owner))
    assert passages() == ("old ferry", {"quote": "new coach", "prefix": "the ", "suffix": ""})


def test_threads_and_following_on_every_kind_come_back_from_a_backup(owner, outsider, at):
    for kind, thing in at.items():
        say(owner, thing, f"Zanzibar {kind}")
        follow(owner, thing, following=False)
    file = backup(owner)
    say(owner, at["row"], "Quokka")
    restore(owner, file), restore(outsider, file)
    assert [said(owner, at[kind]) for kind in KINDS] == [[f"Zanzibar {kind}"] for kind in KINDS]
    assert [len(hits(person, "zanzibar")) for person in (owner, outsider)] == [5, 5]
    assert (hits(owner, "quokka"), backup(outsider)["stats"]["followings"]) == ([], 5)


def test_a_list_says_which_rows_have_open_threads(owner, at):
    elsewhere = one_of_each_kind(Person("other"))
    grant(elsewhere["list"], "commenter", owner)
    say(owner, elsewhere["row"], "x")
    done, *_ = [say(owner, at["row"], body) for body in "abc"]
    ok(owner.patch(f"/api/threads/{done['id']}", {"resolved": True}))
    assert ok(owner.get(f"/api/threads/summary?thing={at['list']}"))["inside"] == {at["row"]: 2}


def test_a_screen_draws_the_newest_open_threads_and_the_rest_on_demand(owner, at, monkeypatch):
    monkeypatch.setattr("apps.comments.panel.THREADS_AT_ONCE", 2)
    monkeypatch.setattr("apps.comments.panel.LATEST_REPLIES", 1)
    page = at["page"]
    done, oldest, _, _, last = [say(owner, page, f"word-{each}", quote=each) for each in "abcde"]
    ok(owner.patch(f"/api/threads/{done['id']}", {"resolved": True}))
    reply(owner, last, "word-f"), reply(owner, last, "word-g")

    def drawn(url):
        return "".join(re.findall(r">word-(\w)<", owner.get(url).text))

    part = f"/parts/comments?thing={page}"
    assert drawn(page) == drawn(part) == "deg"
    assert [drawn(f"{part}&{more}") for more in ("batches=1", "state=resolved")] == ["bcdeg", "a"]
    assert [drawn(f"{part}&thread={each['id']}") for each in (oldest, last)] == ["bdeg", "defg"]
    anchors = ok(owner.get(f"/api/threads/summary?thing={page}"))["anchors"]
    assert [each["quote"] for each in anchors] == list("bcde")


def test_the_threads_of_a_trashed_document_row_or_project_rest(owner, at):
    deletions = {
        "document": f"/api/documents/{key(at['document'])}",
        "row": f"/api/lists/{key(at['list'])}/data/{key(at['row'])}",
        "project": f"/api/projects/{key(at['project'])}?trash=true",
    }
    for kind, url in deletions.items():
        say(owner, at[kind], f"Zanzibar{kind}")
        assert owner.delete(url).status_code < 300
        refused(owner.get(f"/api/threads?thing={at[kind]}"), 404)
        assert hits(owner, f"zanzibar{kind}") == []
        (item,) = ok(owner.get("/api/trash"))["items"]
        ok(owner.post(f"/api/trash/{item['id']}/restore"))
        assert said(owner, at[kind]) == [f"Zanzibar{kind}"]
    for url in deletions.values():
        owner.delete(url)
    ok(owner.post("/api/trash/empty"))
    assert (hits(owner, "zanzibar"), Thread.objects.count()) == ([], 0)

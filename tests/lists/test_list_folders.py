import random

import pytest

from apps.core.ids import new_ulid
from apps.lists.models import ListFolder
from tests.support.lists import Table, folder
from tests.support.people import Api, Person, at_once, count_queries, declined, ok


def parents(person):
    return {each["id"]: each["parentId"] for each in ok(person.get("/api/folders"))["folders"]}


def chain(person, length):
    ids = [new_ulid() for _ in range(length)]
    ListFolder.objects.bulk_create(
        ListFolder(
            id=each, owner=person.user, name=f"Level {level}", parent_id=ids[level - 1] if level else None
        )
        for level, each in enumerate(ids)
    )
    return ids


@pytest.mark.parametrize("credentials", ["cookie", "key"])
def test_the_four_routes_answer_as_the_contract_shows(owner, credentials):
    client = owner if credentials == "cookie" else owner.key
    made = ok(client.post("/api/folders", {"name": " My Folder ", "parentId": None}), 201)
    top = made["folder"]["id"]
    assert made == {
        "message": "Folder created successfully",
        "folder": {"id": top, "name": "My Folder", "parentId": None},
    }
    child, other = folder(client, "Projects", top), folder(client, "Other")
    assert ok(client.get("/api/folders"))["folders"][:2] == [
        made["folder"],
        {"id": child, "name": "Projects", "parentId": top},
    ]
    assert ok(client.put(f"/api/folders/{child}", {"name": "Renamed", "parentId": other})) == {
        "message": "Folder updated successfully",
        "folder": {"id": child, "name": "Renamed", "parentId": other},
    }
    assert ok(client.delete(f"/api/folders/{top}")) == {"message": "Folder deleted successfully"}
    declined(client.delete(f"/api/folders/{top}"), 404)
    assert parents(client) == {child: other, other: None}


@pytest.mark.parametrize(
    "body",
    [{}, {"name": ""}, {"name": "  "}, {"name": "x" * 81}, {"name": 5}, {"name": None}, [], {"name": "a\nb"}]
    + [{"name": "a", "parentId": value} for value in (5, True, [], {})],
)
def test_a_bad_name_or_parent_is_400(owner, body):
    declined(owner.post("/api/folders", body), 400)
    assert parents(owner) == {}
    if body != {}:
        declined(owner.put(f"/api/folders/{folder(owner)}", body), 400)


def test_a_name_may_have_80_characters_after_trimming_and_a_slash(owner):
    assert folder(owner, f"  {'é' * 80}  ") != folder(owner, "2024/25")
    assert set(parents(owner).values()) == {None}


def test_only_creating_needs_a_subscription(owner):
    made = folder(owner)
    owner.user.is_subscriber = False
    owner.user.save()
    assert declined(owner.post("/api/folders", {"name": "a"}), 403) == "Subscribe to create folders"
    owner.project().folder("A project's")
    Table(owner, folderId=made)
    ok(owner.put(f"/api/folders/{made}", {"name": "b"}))
    ok(owner.delete(f"/api/folders/{made}"))


def test_a_setting_makes_new_accounts_non_subscribers(owner, settings):
    settings.SUBSCRIBE_NEW_USERS = False
    newcomer = Api()
    ok(newcomer.post("/api/auth/register", {"name": "N", "email": "n@example.com", "password": "123456"}))
    declined(newcomer.post("/api/folders", {"name": "a"}), 403)
    assert folder(owner)


def test_a_parent_that_is_missing_deleted_or_not_ones_own_is_404(owner, outsider, project):
    deleted, own = folder(owner, "Deleted"), folder(owner)
    ok(owner.delete(f"/api/folders/{deleted}"))
    for parent in ("f1", new_ulid(), deleted, folder(outsider), project.folder("a")["id"]):
        declined(owner.post("/api/folders", {"name": "a", "parentId": parent}), 404)
        declined(owner.put(f"/api/folders/{own}", {"parentId": parent}), 404)
        declined(owner.put(f"/api/folders/{parent}", {"name": "a"}), 404)
    declined(owner.patch(f"/api/folders/{own}", {"name": "a"}), 404)


def test_a_name_is_unique_among_live_siblings(owner, outsider):
    top, other = folder(owner, "Café"), folder(owner, "Other")
    inner = folder(owner, "Café", top)
    folder(outsider, "Café")
    for response in (
        owner.post("/api/folders", {"name": "Cafe\u0301 "}),
        owner.post("/api/folders", {"name": "Café", "parentId": top}),
        owner.put(f"/api/folders/{other}", {"name": "Café"}),
        owner.put(f"/api/folders/{inner}", {"parentId": None}),
    ):
        assert "already exists" in declined(response, 409)
    ok(owner.put(f"/api/folders/{top}", {"name": "Café"}))
    ok(owner.delete(f"/api/folders/{top}"))
    assert folder(owner, "Café") != top


def test_put_changes_only_what_is_sent_and_null_moves_to_the_top(owner):
    top = folder(owner)
    url = f"/api/folders/{folder(owner, 'Inner', top)}"
    assert ok(owner.put(url, {}))["folder"]["parentId"] == top
    assert ok(owner.put(url, {"name": "New"}))["folder"]["parentId"] == top
    moved = ok(owner.put(url, {"parentId": None}))["folder"]
    assert (moved["name"], moved["parentId"]) == ("New", None)


def test_deleting_is_soft_and_recursive_and_moves_lists_to_the_top(owner):
    ids, kept = chain(owner, 3), folder(owner, "Kept")
    tables = [Table(owner, rows=[{"name": "a"}], folderId=each) for each in (*ids, kept)]
    trashed = Table(owner, folderId=ids[2])
    ok(owner.delete(trashed.url))
    counts = ok(owner.get(f"/api/folders/{ids[0]}"))
    assert (counts["folderCount"], counts["listCount"]) == (2, 3)
    ok(owner.delete(f"/api/folders/{ids[0]}"))
    assert parents(owner) == {kept: None}
    assert ListFolder.objects.exclude(deleted_at=None).count() == 3
    assert [table.read()["folderId"] for table in tables] == [None, None, None, kept]
    assert tables[2].values("name") == ["a"]
    assert ok(owner.post(f"{trashed.url}/restore"))["data"]["folderId"] is None


def test_the_two_kinds_of_folder_stay_apart(owner, project):
    in_project, of_lists = project.folder("Same")["id"], folder(owner, "Same")
    assert list(parents(owner)) == [of_lists]
    listed = ok(owner.get(f"/api/folders?project_id={project.id}"))["folders"]
    assert [each["id"] for each in listed] == [in_project]
    assert ok(owner.post("/api/folders", {"name": "b", "folder_id": None}), 201)["project_id"] == project.id


def test_a_chain_of_2000_works_in_the_api_the_sidebar_and_delete(owner):
    ids = chain(owner, 2000)
    deepest = folder(owner, "Deepest", ids[-1])
    table = Table(owner, folderId=deepest)
    assert len(parents(owner)) == 2001
    declined(owner.put(f"/api/folders/{ids[0]}", {"parentId": deepest}), 400)
    screen = owner.get(f"/list/{table.id}").text
    assert all(name in screen for name in ("Level 0", "Level 1999", "Deepest", "+1,995"))
    assert screen.count("<ul") < 20
    shallow = Table(owner, folderId=folder(owner))
    assert count_queries(lambda: owner.get(f"/list/{table.id}")) == count_queries(
        lambda: owner.get(f"/list/{shallow.id}")
    )
    ok(owner.delete(f"/api/folders/{ids[0]}"))
    assert len(parents(owner)) == 1
    assert table.read()["folderId"] is None
    owner.workspace.delete()
    owner.user.delete()
    assert not ListFolder.objects.exists()


def test_random_moves_are_refused_exactly_when_they_would_make_a_cycle(owner):
    chance, model = random.Random(6), {folder(owner, str(number)): None for number in range(8)}
    for _ in range(80):
        moved, parent = chance.choice(list(model)), chance.choice([*model, None])
        above = parent
        while above not in (None, moved):
            above = model[above]
        assert owner.put(f"/api/folders/{moved}", {"parentId": parent}).status_code == (400 if above else 200)
        model[moved] = model[moved] if above else parent
    assert parents(owner) == model


def test_of_concurrent_duplicates_and_opposite_moves_one_wins(transactional_db):
    owner = Person("owner")
    clients = [owner.new_key() for _ in range(4)]
    a, b = folder(owner, "a"), folder(owner, "b")
    for parent in (None, a):
        body = {"name": "Same", "parentId": parent}
        replies = at_once(*(lambda c=c, body=body: c.post("/api/folders", body) for c in clients))
        assert sorted(reply.status_code for reply in replies) == [201, 409, 409, 409]
    replies = at_once(
        lambda: clients[0].put(f"/api/folders/{a}", {"parentId": b}),
        lambda: clients[1].put(f"/api/folders/{b}", {"parentId": a}),
    )
    assert sorted(reply.status_code for reply in replies) == [200, 400]
    assert None in (parents(owner)[a], parents(owner)[b])

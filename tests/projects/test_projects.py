import re
from uuid import uuid4

import pytest

from tests.support.people import at_once, count_queries, declined, ok
from tests.support.zips import zipped

UUID = r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"


def test_a_new_project_is_trimmed_and_can_be_read(owner):
    assert ok(owner.get("/api/projects")) == []
    made = ok(owner.post("/api/projects", {"name": "  My New Project "}), 201)
    assert made.keys() >= {"id", "user_id", "name", "created_at", "updated_at"}
    assert made["name"] == "My New Project"
    assert re.fullmatch(UUID, made["id"])
    assert re.fullmatch(UUID, made["user_id"])
    assert ok(owner.key.get(f"/api/projects/{made['id']}")) == made


@pytest.mark.parametrize("name", [None, "", "   ", "x" * 256, 5, "..", "a\nb"])
def test_a_bad_name_is_refused(owner, project, name):
    assert "name" in declined(owner.post("/api/projects", {"name": name}), 400)
    assert "name" in declined(owner.patch(project.url, {"name": name}), 400)
    declined(owner.post("/api/projects", {}), 400)
    assert [each["name"] for each in ok(owner.get("/api/projects"))] == ["Novel"]


def test_the_longest_name_is_taken(owner):
    assert ok(owner.get(owner.project("é" * 255).url))["name"] == "é" * 255


def test_a_name_is_unique_to_its_owner_in_nfc_and_with_case(owner, outsider):
    first, other = owner.project("Café"), owner.project("café")
    outsider.project("Café")
    expected = {
        "type": "duplicate",
        "resource_type": "project",
        "resource_id": first.id,
        "location": first.url,
    }
    assert ok(owner.post("/api/projects", {"name": "Cafe\u0301"}), 409)["conflict"] == expected
    assert ok(owner.patch(other.url, {"name": "Café"}), 409)["conflict"] == expected


def test_of_two_creates_at_once_one_wins(transactional_db, owner):
    keys = [owner.new_key() for _ in range(4)]
    replies = at_once(*(lambda key=key: key.post("/api/projects", {"name": "Same"}) for key in keys))
    assert sorted(reply.status_code for reply in replies) == [201, 409, 409, 409]


def test_the_list_has_the_latest_change_first(owner):
    first, second = owner.project("First"), owner.project("Second")

    def order():
        return [each["id"] for each in ok(owner.get("/api/projects"))]

    assert order() == [second.id, first.id]
    first.document("A write inside")
    assert order() == [first.id, second.id]
    assert ok(owner.patch(second.url, {"name": " Renamed "}))["name"] == "Renamed"
    assert order() == [second.id, first.id]


@pytest.mark.parametrize("unknown", [uuid4(), "nonsense", "0" * 32])
@pytest.mark.parametrize("kind", ["projects", "folders", "documents"])
def test_unknown_and_malformed_ids_are_404(owner, project, kind, unknown):
    for method in ("GET", "PATCH", "DELETE"):
        assert "not found" in declined(owner.send(method, f"/api/{kind}/{unknown}", {"name": "x"}), 404)


def test_a_project_is_deleted_only_when_no_version_has_documents(owner, project):
    document = project.document("a/b")["id"]
    project.branch()
    project.branch()
    assert owner.delete(f"/api/documents/{document}?version=2").status_code == 204
    assert ok(owner.delete(project.url), 409) == {"error": "project contains documents in versions 1, 3"}
    for version in (1, 3):
        owner.delete(f"/api/documents/{document}?version={version}")
    assert owner.delete(project.url).status_code == 204
    declined(owner.get(project.url), 404)


def test_the_tree_is_nested_and_has_no_content(owner, project):
    characters, heroes = project.folder("Characters"), project.folder("Characters/Heroes")
    aria, notes = (
        project.document("Characters/Aria", "three whole words"),
        project.document("Quick Notes", "one"),
    )

    def leaf(document):
        return {
            key: document[key] for key in ("id", "name", "folder_id", "word_count", "updated_at", "format")
        }

    def branch(folder, **rest):
        return {key: folder[key] for key in ("id", "name", "folder_id", "created_at")} | rest

    inner = branch(heroes, folders=[], documents=[], word_count=0)
    assert ok(owner.get(f"{project.url}/tree")) == {
        "folders": [branch(characters, folders=[inner], documents=[leaf(aria)], word_count=3)],
        "documents": [leaf(notes)],
    }


@pytest.mark.parametrize(
    "address",
    [
        "/api/projects",
        "{url}/tree",
        "/api/folders?project_id={id}",
        "{versioned}/versions/1",
        "/project/{id}",
    ],
)
def test_lists_take_the_same_queries_at_any_size(owner, project, address):
    client = owner.key if "versioned" in address else owner
    project.document("a/b")
    client.get(url := address.format(**vars(project)))
    few = count_queries(lambda: client.get(url))
    ok(project.upload(zipped({f"f{n % 7}/g{n % 3}/{n}.md": "text" for n in range(60)})))
    owner.project("Another")
    assert count_queries(lambda: client.get(url)) == few


def test_the_tree_reads_no_text(owner, project, django_assert_max_num_queries):
    project.document("a", "text")
    with django_assert_max_num_queries(6) as queries:
        ok(owner.get(f"{project.url}/tree"))
    assert not [query for query in queries if "documents_revision" in query["sql"]]


def test_a_create_that_names_no_project_means_the_only_one(owner):
    assert "no project" in declined(owner.post("/api/documents", {"name": "a"}), 400)
    only = owner.project()
    assert ok(owner.post("/api/documents", {"name": "a"}), 201)["project_id"] == only.id
    folder = ok(owner.post("/api/folders", {"name": "f", "folder_id": None}), 201)
    owner.project("Second")
    assert "several" in declined(owner.post("/api/documents", {"name": "b"}), 400)
    assert ok(owner.post("/api/documents", {"name": "b", "folder_id": folder["id"]}), 201)["path"] == "f/b"

import json
import re
from uuid import uuid4

import pytest

from apps.documents.models import Revision
from tests.support.people import at_once, declined, ok, refused
from tests.support.trash import empty_trash

FLOW = ["workers", 0, "SPL", "workFlows", 0, "flowContent"]
SETTINGS = ["workers", 0, "SPL", "settings"]
A, B = ({"type": "command", "content": f"command {name}"} for name in "AB")


def agent(*flow, **settings):
    return {"workers": [{"SPL": {"workFlows": [{"flowContent": list(flow)}], "settings": settings}}]}


class Files:
    def __init__(self, project, version=1):
        self.key, self.url = project.person.key, f"{project.versioned}/versions/{version}/files"

    def create(self, name="file", type="file", **fields):
        return ok(self.key.post(self.url, {"name": name, "type": type, **fields}), 201)["uuid"]

    def holding(self, content):
        uuid = self.create()
        assert ok(self.key.patch(f"{self.url}/{uuid}/content/full", {"content": content})) == {
            "content": content
        }
        return uuid

    def update(self, uuid, *pairs):
        updates = [{"path": path, "value": value} for path, value in pairs]
        return self.key.patch(f"{self.url}/{uuid}/content/partial", {"updates": updates})

    def content(self, uuid):
        return ok(self.key.get(f"{self.url}/{uuid}"))["content"]


@pytest.fixture
def files(project):
    return Files(project)


def test_a_new_file_has_the_contracts_fields_and_holds_an_empty_object(owner, project, files):
    folder = files.create("folder", "folder")
    made = ok(owner.key.post(files.url, {"name": "my_document", "type": "file", "parent_uuid": folder}), 201)
    assert made.keys() == {
        "uuid",
        "name",
        "type",
        "parent_uuid",
        "project_uuid",
        "user_uuid",
        "created_at",
        "updated_at",
    }
    assert (made["name"], made["type"], made["parent_uuid"]) == ("my_document", "file", folder)
    assert all(re.fullmatch("[0-9a-f]{32}", value) for key, value in made.items() if key.endswith("uuid"))
    times = {key: made[key] for key in ("created_at", "updated_at")}
    assert ok(owner.key.get(f"{files.url}/{made['uuid']}")) == {
        "file_uuid": made["uuid"],
        "content": {},
        **times,
    }
    assert files.content(folder) is None
    assert project.read("folder/my_document").items() >= {"format": "json", "content": "{}"}.items()


def test_bad_creates(owner, project, files):
    file = files.create("taken")
    for body in (
        {"type": "file"},
        {"name": "a"},
        {"name": "a", "type": "link"},
        {"name": "a/b", "type": "file"},
        {"name": "taken", "type": "file"},
    ):
        refused(owner.key.post(files.url, body), 400)
    good = {"name": "a", "type": "file"}
    for parent in (uuid4().hex, file):
        refused(owner.key.post(files.url, good | {"parent_uuid": parent}), 404)
    for url in (
        f"/projects/{uuid4().hex}/versions/1",
        f"{project.versioned}/versions/2",
        f"{project.versioned}/versions/x",
    ):
        refused(owner.key.post(f"{url}/files", good), 404)
    refused(owner.post(files.url, good), 401)


@pytest.mark.parametrize(
    ("before", "updates", "after"),
    [
        (agent(A), [([*FLOW, 0, "content"], "command B")], agent(B)),
        (agent(A), [([*FLOW, 1], B)], agent(A, B)),
        (agent(env="development"), [([*SETTINGS, "replicas"], 2)], agent(env="development", replicas=2)),
        (agent(A, B), [(FLOW, [A])], agent(A)),
        (
            agent(env="development", replicas=2),
            [(SETTINGS, {"env": "development"})],
            agent(env="development"),
        ),
        (agent(A), [([*FLOW, 0, "content"], "command B"), ([*FLOW, 1], A)], agent(B, A)),
        ({}, [(["a"], {}), (["a", ""], None)], {"a": {"": None}}),
    ],
)
def test_the_contracts_partial_updates(files, before, updates, after):
    uuid = files.holding(before)
    reply = ok(files.update(uuid, *updates))
    assert reply == {
        "updates": [{"path": path, "value": value} for path, value in updates],
        "updated_at": ok(files.key.get(f"{files.url}/{uuid}"))["updated_at"],
    }
    assert files.content(uuid) == after


@pytest.mark.parametrize(
    "path",
    [
        [*FLOW, 2],
        [*FLOW, -1],
        [*FLOW, "0"],
        [*FLOW, True],
        [*FLOW, 0.0],
        [*FLOW, None],
        [*FLOW, 1, "a"],
        [0],
        ["missing", "a"],
        [*FLOW, 0, "type", "a"],
        [],
        "a",
    ],
    ids=str,
)
def test_one_bad_update_undoes_the_batch(files, path):
    uuid = files.holding(agent(A))
    assert "updates" in refused(files.update(uuid, (["fine"], 1), (path, 1)), 400)
    assert files.content(uuid) == agent(A)


def test_updates_and_content_are_required(files):
    url = f"{files.url}/{files.create()}/content"
    for body in ({}, {"updates": []}, {"updates": [{"path": ["a"]}]}, {"updates": [1]}):
        refused(files.key.patch(f"{url}/partial", body), 400)
    refused(files.key.patch(f"{url}/full", {}), 400)
    refused(files.update(files.create("folder", "folder"), (["a"], 1)), 400)


@pytest.mark.parametrize(
    "content", [{"z": 10**30, "a": {"y": 1.5, "b": None}}, [1, "two"], "text", 0, False, None]
)
def test_any_json_survives_in_order(files, content):
    assert json.dumps(files.content(files.holding(content))) == json.dumps(content)


def test_updates_cannot_nest_past_the_limit(files):
    deep = json.loads("[" * 150 + "]" * 150)
    assert "200 levels" in refused(files.update(files.holding(deep), ([0] * 150, deep)), 400)


def test_a_markdown_document_is_a_string_here(owner, project, files):
    uuid = project.document("a", "# Text")["id"]
    assert files.content(uuid) == "# Text"
    refused(owner.key.patch(f"{files.url}/{uuid}/content/full", {"content": {}}), 400)
    refused(files.update(uuid, (["a"], 1)), 400)
    ok(owner.key.patch(f"{files.url}/{uuid}/content/full", {"content": "New words"}))
    assert project.read("a")["word_count"] == 2


def test_a_stale_etag_changes_nothing(owner, files):
    url = f"{files.url}/{(uuid := files.create())}"
    tag = owner.key.get(url)["ETag"]
    ok(files.update(uuid, (["a"], 1)))
    refused(owner.key.patch(f"{url}/content/full", {"content": 2}, if_match=tag), 412)
    assert files.content(uuid) == {"a": 1}


def test_twenty_updates_at_once_all_survive(transactional_db, owner, files):
    uuid, keys = files.create(), [owner.new_key() for _ in range(20)]
    url = f"{files.url}/{uuid}/content/partial"
    replies = at_once(
        *(lambda n=n: keys[n].patch(url, {"updates": [{"path": [f"k{n}"], "value": n}]}) for n in range(20))
    )
    assert {reply.status_code for reply in replies} == {200}
    assert files.content(uuid) == {f"k{n}": n for n in range(20)}


def test_metadata_changes_leave_the_content(owner, files):
    uuid, folder = files.holding([1]), files.create("folder", "folder")
    url = f"{files.url}/{uuid}"
    assert ok(owner.key.patch(url, {"parent_uuid": folder}))["parent_uuid"] == folder
    assert ok(owner.key.patch(url, {"name": "new"})).items() >= {"name": "new", "parent_uuid": folder}.items()
    assert ok(owner.key.patch(url, {"parent_uuid": None}))["parent_uuid"] is None
    refused(owner.key.patch(f"{files.url}/{files.create('other')}", {"name": "new"}), 400)
    refused(owner.key.patch(f"{files.url}/{folder}", {"parent_uuid": folder}), 400)
    assert files.content(uuid) == [1]


def test_deleting_a_folder_takes_its_children(owner, project, files):
    inner = project.document("a/b/c")["id"]
    project.document("kept")
    assert owner.key.delete(f"{files.url}/{project.paths()['a/']}").status_code == 204
    assert list(project.paths()) == ["kept"]
    refused(owner.key.get(f"{files.url}/{inner}"), 404)
    assert empty_trash(owner) == 1
    assert Revision.objects.count() == 1


def test_a_file_of_another_project_is_403_only_if_it_can_be_seen(owner, outsider, files):
    own, foreign = Files(owner.project("Other")).create(), Files(outsider.project()).create()
    for method in ("GET", "PATCH", "DELETE"):
        refused(owner.key.send(method, f"{files.url}/{own}", {"name": "x"}), 403)
        refused(owner.key.send(method, f"{files.url}/{foreign}", {"name": "x"}), 404)
    refused(files.update(own, (["a"], 1)), 404)


def test_versions_are_branched_listed_tagged_and_deleted(owner, project, files):
    uuid, url = files.create(), f"{project.versioned}/versions"
    made = ok(owner.key.post(url, {"version_number": 1, "tag": "beta"}), 201)
    assert made == {"version_number": 2, "tag": "beta", "updated_at": made["updated_at"]}
    assert ok(owner.key.patch(f"{url}/1", {"tag": "alpha"}))["tag"] == "alpha"
    assert [each["tag"] for each in ok(owner.key.get(url))] == ["alpha", "beta"]
    assert [file["uuid"] for file in ok(owner.key.get(f"{url}/2"))["files"]] == [uuid]
    refused(owner.key.post(url, {"version_number": 9}), 404)
    assert owner.key.delete(f"{url}/2").status_code == 204
    refused(owner.key.delete(f"{url}/1"), 409)
    assert (files.content(uuid), project.branch()) == ({}, 3)


def test_a_change_in_one_version_never_shows_in_another(owner, project):
    ids = {name: project.document(f"f/{name}", name)["id"] for name in ("edited", "moved", "removed", "same")}
    before = project.texts()
    project.branch()
    assert Revision.objects.count() == 4
    ok(owner.patch(f"/api/documents/{ids['edited']}", {"content": "new"}))
    ok(owner.patch(f"/api/documents/{ids['moved']}", {"folder_id": ""}))
    owner.delete(f"/api/documents/{ids['removed']}")
    added = project.document("added")["id"]
    assert project.texts("?version=1") == before
    assert project.texts() == {"added": "", "moved": "moved", "f/edited": "new", "f/same": "same"}
    declined(owner.get(f"/api/documents/{added}?version=1"), 404)
    differences = ok(owner.get(f"{project.url}/versions/2/compare?with=1"))["differences"]
    assert {(each["after"] or each["before"])["path"]: each["change"] for each in differences} == {
        "added": "added",
        "f/edited": "edited",
        "moved": "moved",
        "f/removed": "removed",
    }

"""A write acts on what it names and stores the words that it is sent, or it is refused."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.pages.models import Page
from tests.support.backups import all_rows, backup
from tests.support.documents import doc, lines
from tests.support.people import declined, ok, refused
from tests.support.zips import zipped

UNKNOWN = "01HQ0000000000000000000009"


@pytest.fixture
def team(owner):
    """A second workspace. Each of the two has a page in its trash."""
    team = ok(owner.post("/api/workspaces", {"name": "Team"}))["workspace"]["id"]
    for title, workspace in (("First", owner.workspace.pk), ("Team", team)):
        ok(owner.delete(f"/api/pages/{owner.page(title, workspaceId=workspace)}"))
    return team


def upload(name="a.zip", **files):
    return SimpleUploadedFile(name, zipped(files or {"New.md": "new"}))


@pytest.mark.parametrize("name", ["workspaceId", "workspace_id"])
@pytest.mark.parametrize("place", ["body", "query", "form", "json called a form"])
def test_emptying_the_trash_acts_on_the_workspace_that_is_named(owner, team, name, place):
    url, form = "/api/pages/empty-trash", {"content_type": "application/x-www-form-urlencoded"}
    calls = {
        "body": lambda: owner.post(url, {name: team}),
        "query": lambda: owner.post(f"{url}?{name}={team}"),
        "form": lambda: owner.post(url, f"{name}={team}".encode(), **form),
        "json called a form": lambda: owner.post(url, {name: team}, **form),
    }

    ok(calls[place]())

    assert owner.titles("trash=true") == ["First"]


def test_emptying_the_trash_never_falls_back_to_the_first_workspace(owner, team, outsider):
    url, first = "/api/pages/empty-trash", owner.workspace.pk
    for query, body, status in [
        (f"?workspace_id={first}", {"workspaceId": team}, 400),
        (f"?workspace_id={team}&workspace_id={first}", None, 400),
        ("?workspaceId=", None, 400),
        ("", {"workspaceId": None}, 400),
        ("", {"workspaceId": [team]}, 400),
        ("", [team], 400),
        ("", b'{"workspaceId": ', 400),
        ("", {"pageIds": [UNKNOWN]}, 400),
        ("", {"workspaceId": "nonsense"}, 404),
        ("", {"workspaceId": outsider.workspace.pk}, 404),
    ]:
        refused(owner.post(url + query, body), status)
    assert sorted(owner.titles("trash=true")) == ["First", "Team"]

    ok(owner.post(url, {"sentBy": "my script"}))
    assert owner.titles("trash=true") == ["Team"]


def test_a_workspace_is_named_in_either_dialect_wherever_it_has_a_default(owner, team):
    assert ok(owner.post("/api/pages", {"workspace_id": team}))["page"]["workspaceId"] == team
    assert ok(owner.post(f"/api/pages?workspaceId={team}", {}))["page"]["workspaceId"] == team
    assert ok(owner.post("/api/tags", {"workspace_id": team, "name": "a"}))["tag"]["workspaceId"] == team
    started = owner.client.post(f"/api/imports?workspace_id={team}", {"file": upload()})
    assert ok(started, 202)["import"]["workspaceId"] == team
    assert owner.titles(f"workspaceId={team}&trash=true") == ["Team"]


def test_a_parent_and_a_text_are_honoured_in_either_dialect(owner):
    top, other = owner.page(), owner.page()
    made = ok(owner.post("/api/pages", {"parent_id": top, "name": "Notes", "markdown": "Words"}))["page"]
    assert (made["parentId"], made["title"], lines(made["content"])) == (top, "Notes", ["Words"])
    body = {"workspaceId": owner.workspace.pk, "parentId": top}
    assert ok(owner.key.post("/api/v1/pages", body), 201)["page"]["parent_id"] == top
    ok(owner.post("/api/pages/move", {"pageId": made["id"], "parentId": other}))
    assert owner.read(made["id"])["parentId"] == other
    assert ok(owner.post(f"/api/pages/{other}/duplicate", {"parent_id": top}))["page"]["parentId"] == top
    sent = ok(owner.post("/api/notifications", {"title": "a", "body": "Words", "link_url": "/x"}), 201)
    assert (sent["notification"]["message"], sent["notification"]["linkUrl"]) == ("Words", "/x")
    ok(owner.delete(f"/api/pages/{other}", {"permanent": True}))
    assert not Page.objects.filter(pk=other).exists()


@pytest.mark.parametrize("name", ["version", "version_number", "versionNumber"])
def test_a_version_in_the_body_is_the_one_that_changes(owner, project, name):
    kept, going = (project.document(title, "old")["id"] for title in ("Kept", "Going"))
    project.branch()

    ok(owner.patch(f"/api/documents/{kept}", {"content": "new", name: 1}))
    assert owner.delete(f"/api/documents/{going}", {name: 1}).status_code == 204

    assert project.texts("?version=1") == {"Kept": "new"}
    assert project.texts() == {"Kept": "old", "Going": "old"}


def test_an_import_replaces_only_the_project_and_version_that_it_names(owner, project, outsider):
    project.document("Old", "old"), project.branch()

    def replace(query="", **form):
        return owner.client.post(f"/api/import/replace{query}", {"files": upload(), **form})

    declined(replace(projectId=outsider.project().id), 404)
    declined(replace("?version=2", version=1), 400)
    declined(replace(folder_id=project.folder("Part", query="?version=1")["id"]), 400)
    declined(replace(file=upload()), 400)
    assert project.texts() == project.texts("?version=1") == {"Old": "old"}
    ok(replace(f"?projectId={project.id}", project_id=project.id.replace("-", ""), versionNumber=1))
    assert (project.texts("?version=1"), project.texts()) == ({"New": "new"}, {"Old": "old"})


def test_an_empty_version_or_project_names_none(owner, project):
    document = project.document("Old", "old")["id"]
    ok(owner.patch(f"/api/documents/{document}?version=", {"content": "new"}))
    ok(owner.client.post("/api/import?project_id=&version=", {"files": upload()}))
    assert project.texts() == {"New": "new", "Old": "new"}


def test_documents_and_folders_are_made_where_and_as_they_are_asked_for(owner, project):
    owner.project("Another")
    part = ok(owner.post("/api/folders", {"projectId": project.id, "name": "Part"}), 201)["id"]
    ok(owner.post(f"/api/folders?project_id={project.id}", {"parent_id": part, "name": "Inner"}), 201)
    ok(owner.post("/api/documents", {"folderId": part, "name": "One", "markdown": "Words"}), 201)
    body = {"name": "data", "type": "file", "folder_id": part, "content": {"a": 1}}
    ok(owner.key.post(f"{project.versioned}/versions/1/files", body), 201)

    assert project.texts() == {"Part/One": "Words", "Part/data": '{"a":1}'}
    assert "Part/Inner/" in project.paths()


def test_what_a_route_cannot_honour_is_refused_by_name_and_changes_nothing(owner, team, things, files):
    page, document = f"/api/pages/{things['page']}", f"/api/documents/{things['document']}"
    version = f"/projects/{things['project']}/versions/1"
    share = owner.share(owner.page(), allowEditing=True)
    ok(files.upload("one", "a", b"a"), 201)
    calls = [
        ("DELETE", f"{page}?permanent=true", {"workspaceId": team}, "workspaceId"),
        ("DELETE", f"{page}?permanent=true", {"permanent": False}, "permanent"),
        ("DELETE", f"{page}?pageId={things['trashed']}", None, "pageId"),
        ("DELETE", page, {"versionId": things["version"]}, "versionId"),
        ("DELETE", "/api/tags", {"tagId": things["tag"], "pageId": things["page"]}, "pageId"),
        ("DELETE", "/api/tags", {"tagId": things["tag"], "tag_id": UNKNOWN}, "tag_id"),
        ("DELETE", f"/api/comments/{things['comment']}", {"threadId": UNKNOWN}, "threadId"),
        ("DELETE", f"{document}?version=1", {"version": 2}, "version"),
        ("DELETE", document, {"projectId": things["empty_project"]}, "projectId"),
        (
            "DELETE",
            f"/api/folders/{things['folder']}?project_id={things['empty_project']}",
            None,
            "project_id",
        ),
        ("DELETE", f"/api/projects/{things['empty_project']}?version=1", None, "version"),
        ("DELETE", f"{version}?version=2", None, "version"),
        ("DELETE", f"{version}/files/{things['file']}", {"version_number": 2}, "version_number"),
        ("PATCH", page, {"title": "Moved", "workspaceId": team}, "workspaceId"),
        ("PATCH", page, {"text": "Words"}, "text"),
        ("PATCH", document, {"name": "a", "body": "Words"}, "body"),
        ("PATCH", f"{page}/properties", {"properties": {"a": 1}, "content": doc("Words")}, "content"),
        ("PATCH", f"/api/public/{share}", {"markdown": "Words"}, "markdown"),
        ("PATCH", f"/api/threads/{things['thread']}", {"resolved": True, "body": "Words"}, "body"),
        ("PATCH", document, {"content": "a", "markdown": "b"}, "markdown"),
        ("PATCH", document, {"content": "a", "metadata": {"mood": "dark"}}, "metadata"),
        ("PATCH", document, {"content": "a", "folder_path": "Part"}, "folder_path"),
        ("PATCH", f"{version}/files/{things['file']}", {"name": "a", "content": {"b": 1}}, "content"),
        ("POST", "/api/pages", {"workspaceId": team, "workspace_id": things["workspace"]}, "workspace_id"),
        ("POST", "/api/pages/move", {"pageId": things["page"], "workspaceId": team}, "workspaceId"),
        ("POST", "/api/pages/reorder", {"pageIds": [things["page"]], "parentId": UNKNOWN}, "parentId"),
        ("POST", f"{page}/duplicate", {"workspaceId": team}, "workspaceId"),
        ("POST", f"{page}/versions", {"content": doc("Words")}, "content"),
        ("POST", f"{page}/comments", {"body": "Yes", "threadId": things["thread"]}, "threadId"),
        ("POST", f"/api/pages/{things['trashed']}/restore", {"parentId": things["page"]}, "parentId"),
        ("POST", "/api/notifications", {"title": "a", "userId": things["member"]}, "userId"),
        ("POST", "/api/notifications/read-all", {"ids": [UNKNOWN]}, "ids"),
        ("POST", "/api/files/duplicate", {"paths": ["one/a"], "destination": "two"}, "destination"),
        ("POST", f"/api/restore?workspaceId={team}", backup(owner), "workspaceId"),
    ]
    owner.key.get("/api/user")
    before = all_rows()

    for method, url, body, name in calls:
        reply = (owner.key if url.startswith("/projects") else owner).send(method, url, body)
        assert (reply.status_code, name in reply.text) == (400, True), (method, url, reply.text)
    two_files = {"file": [SimpleUploadedFile(name, b"x") for name in "ab"]}
    assert "one file" in refused(owner.client.post(f"{page}/attachments", two_files), 400)

    assert all_rows() == before


def test_whole_objects_and_fields_of_a_clients_own_are_accepted(owner, project, team):
    page, elsewhere = owner.page(content=doc("Words")), owner.page(workspaceId=team)
    own = {"syncedAt": 5, "source": "notes", "markdown": True, "name": {"en": "a"}}
    ok(owner.patch(f"/api/pages/{page}", owner.read(page) | own))
    ok(owner.patch(f"/api/pages/{elsewhere}", owner.read(page)))
    assert lines(owner.read(elsewhere)["content"]) == ["Words"]
    ok(owner.post(f"/api/pages/{page}/versions", {"title": "Page", "content": doc("Words")}))
    ok(owner.patch(f"/api/pages/{page}", {"page": owner.read(page) | {"title": "Wrapped"}}))
    assert owner.read(page)["title"] == "Wrapped"
    ok(owner.post("/api/favorites", owner.read(page) | {"pageId": page}))
    assert owner.delete(f"/api/pages/{page}", owner.read(page)).status_code == 200

    ok(project.upload(zipped({"One.md": "---\nmood: dark\n---\nfirst"})))
    url = f"/api/documents/{project.paths()['One']}"
    first = ok(owner.get(f"{url}/revisions/{ok(owner.get(f'{url}/revisions'))['revisions'][0]['id']}"))
    ok(owner.patch(url, project.read("One") | {"content": "second", "syncedAt": 5}))
    project.branch()
    ok(owner.patch(url, first))
    assert (project.texts("?version=1"), project.texts()) == ({"One": "second"}, {"One": "first"})
    ok(owner.post("/api/documents", project.read("One") | {"name": "Two"}), 201)

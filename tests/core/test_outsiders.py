"""Every route that names someone's data, tried by those who must not reach it."""

import json
import re

import pytest
from django.apps import apps
from drf_spectacular.generators import EndpointEnumerator

from tests.support.people import SECRET, ok
from tests.support.zips import zipped

WORKSPACE = "?workspace_id={workspace}"
MULTIPART = "multipart/form-data; boundary=b"
UPLOAD = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\na\r\n--b--\r\n'

# Method, address and body. A `{name}` is one of the owner's things.
ROUTES = [
    ("GET", "/api/v1/pages" + WORKSPACE, None),
    ("POST", "/api/v1/pages", {"workspace_id": "{workspace}"}),
    ("GET", "/api/v1/pages/{page}", None),
    ("PATCH", "/api/v1/pages/{page}", {"title": "x"}),
    ("DELETE", "/api/v1/pages/{page}", None),
    ("POST", "/api/v1/pages/{page}/move", {"parent_id": None}),
    ("POST", "/api/v1/pages/{trashed}/restore", None),
    ("GET", "/api/pages" + WORKSPACE, None),
    ("POST", "/api/pages", {"parentId": "{page}"}),
    ("GET", "/api/pages/{page}", None),
    ("GET", "/api/pages/{trashed}?trash=true", None),
    ("PATCH", "/api/pages/{page}", {"title": "x"}),
    ("DELETE", "/api/pages/{page}", None),
    ("DELETE", "/api/pages/{trashed}?permanent=true", None),
    ("POST", "/api/pages/{trashed}/restore", None),
    ("POST", "/api/pages/move", {"pageId": "{page}"}),
    ("POST", "/api/pages/reorder", {"pageIds": ["{page}"]}),
    ("POST", "/api/pages/empty-trash" + WORKSPACE, None),
    ("GET", "/api/workspace" + WORKSPACE, None),
    ("PATCH", "/api/workspace" + WORKSPACE, {"name": "x"}),
    ("GET", "/api/workspace/export" + WORKSPACE, None),
    ("PATCH", "/api/pages/{page}/properties", {"properties": {"a": 1}}),
    ("POST", "/api/pages/{page}/duplicate", None),
    ("GET", "/api/pages/{page}/export", None),
    ("POST", "/api/pages/{page}/sync", None),
    ("GET", "/api/pages/{page}/subscribe", None),
    ("GET", "/api/events?page_id={page}", None),
    ("GET", "/api/events" + WORKSPACE, None),
    ("GET", "/api/pages/{page}/versions", None),
    ("POST", "/api/pages/{page}/versions", None),
    ("GET", "/api/pages/{page}/versions/{version}", None),
    ("POST", "/api/pages/{page}/versions/{version}/restore", None),
    ("GET", "/api/pages/{page}/share", None),
    ("POST", "/api/pages/{page}/share", {"allowEditing": True}),
    ("DELETE", "/api/pages/{page}/share", None),
    ("GET", "/api/pages/{page}/attachments", None),
    ("POST", "/api/pages/{page}/attachments", UPLOAD, MULTIPART),
    ("GET", "/api/attachments/{attachment}", None),
    ("GET", "/api/pages/{page}/tags", None),
    ("POST", "/api/pages/{page}/tags", {"tagId": "{tag}"}),
    ("DELETE", "/api/pages/{page}/tags", {"tagId": "{tag}"}),
    ("GET", "/api/tags" + WORKSPACE, None),
    ("POST", "/api/tags", {"workspaceId": "{workspace}", "name": "x"}),
    ("PATCH", "/api/tags/{tag}", {"name": "x"}),
    ("DELETE", "/api/tags", {"tagId": "{tag}"}),
    ("POST", "/api/favorites", {"pageId": "{page}"}),
    ("DELETE", "/api/favorites", {"pageId": "{page}"}),
    ("POST", "/api/recent", {"pageId": "{page}"}),
    *(
        (method, prefix + "/notifications/{notification}", {"action": "read"})
        for method in ("GET", "PATCH", "DELETE")
        for prefix in ("/api", "/api/v1")
    ),
]
VERSION = "/projects/{project}/versions/2"
ZIP = UPLOAD.replace('"file"', '"files"').replace(
    "\r\na\r\n", f"\r\n{zipped({'a.md': 'a'}).decode('latin-1')}\r\n"
)
PAGE_ZIP = '--b\r\nContent-Disposition: form-data; name="parentId"\r\n\r\n{page}\r\n' + ZIP.replace(
    '"files"', '"file"'
)
ROUTES += [
    ("POST", "/api/imports", PAGE_ZIP, MULTIPART),
    ("GET", "/api/pages/{page}/export/zip", None),
    ("GET", "/api/workspace/export/zip" + WORKSPACE, None),
]
# The versions contract gives an outsider 403 on these.
FRANK_ROUTES = [
    ("GET", VERSION + "/files/{file}", None),
    ("PATCH", VERSION + "/files/{file}", {"name": "x"}),
    ("DELETE", VERSION + "/files/{file}", None),
]
ROUTES += [
    ("GET", "/api/projects/{project}", None),
    ("PATCH", "/api/projects/{project}", {"name": "x"}),
    ("DELETE", "/api/projects/{empty_project}", None),
    *(("GET", "/api/projects/{project}/" + part, None) for part in ("tree", "export", "compile")),
    ("POST", "/api/projects/{project}/attachments", UPLOAD, MULTIPART),
    ("POST", "/api/import?project_id={project}", ZIP, MULTIPART),
    ("POST", "/api/import/replace?project_id={project}", ZIP, MULTIPART),
    ("GET", "/api/events?project_id={project}", None),
    ("GET", "/api/folders?project_id={project}", None),
    ("POST", "/api/folders", {"folder_id": "{folder}", "name": "x"}),
    ("POST", "/api/documents", {"project_id": "{project}", "name": "x"}),
    *(
        (method, address, {"name": "x"})
        for method in ("GET", "PATCH", "DELETE")
        for address in ("/api/folders/{folder}", "/api/documents/{document}")
    ),
    *(
        ("GET", "/api/documents/{document}/" + part, None)
        for part in ("preview", "revisions", "revisions/{revision}")
    ),
    ("POST", "/api/documents/{document}/revisions/{revision}/restore", None),
    *(
        route
        for prefix in ("", "/api")
        for route in (
            ("GET", prefix + "/projects/{project}/versions", None),
            ("POST", prefix + "/projects/{project}/versions", {"version_number": 1}),
            ("PATCH", prefix + VERSION, {"tag": "x"}),
            ("DELETE", prefix + VERSION, None),
        )
    ),
    ("GET", VERSION, None),
    ("GET", f"/api{VERSION}/compare?with=1", None),
    ("DELETE", f"/api{VERSION}" + "/folders/{folder}", None),
    ("POST", VERSION + "/files", {"name": "x", "type": "file"}),
    *FRANK_ROUTES,
    ("PATCH", VERSION + "/files/{file}/content/full", {"content": 1}),
    ("PATCH", VERSION + "/files/{file}/content/partial", {"updates": [{"path": ["a"], "value": 1}]}),
    *(
        route
        for members in ("/projects/{project}/members", "/api/projects/{project}/members")
        for route in (
            ("GET", members, None),
            ("POST", members, {"email": "x@example.com", "role": "viewer"}),
            ("PATCH", members + "/guest@example.com", {"role": "viewer"}),
            ("DELETE", members + "/guest@example.com", None),
        )
    ),
]
TEAM = "/api/workspaces/{workspace}"
ROUTES += [
    *(("GET", TEAM + part, None) for part in ("", "/members", "/invitations")),
    *(("DELETE", TEAM + part, None) for part in ("", "/members/{member}", "/invitations/{invitation}")),
    ("PATCH", TEAM + "/members/{member}", {"role": "viewer"}),
    ("POST", TEAM + "/hand-over", {"userId": "{member}"}),
    ("POST", TEAM + "/invitations", {"role": "viewer"}),
    *((method, "/api/pages/{page}/comments", {"body": "x"}) for method in ("GET", "POST")),
    *((method, "/api/threads/{thread}", {"resolved": True}) for method in ("GET", "PATCH")),
    ("POST", "/api/threads/{thread}/comments", {"body": "x"}),
    *((method, "/api/comments/{comment}", {"body": "x"}) for method in ("PATCH", "DELETE")),
]
ROW = {"data": {"name": "x"}}
# A list or an import is one person's: sharing a workspace or a project gives no sight of it.
PRIVATE_ROUTES = [
    *((method, "/api/folders/{list_folder}", {"name": "x"}) for method in ("GET", "PUT", "DELETE")),
    ("POST", "/api/folders", {"name": "x", "parentId": "{list_folder}"}),
    ("GET", "/api/lists?folderId={list_folder}", None),
    ("POST", "/api/lists", {"title": "x", "folderId": "{list_folder}"}),
    *((method, "/api/lists/{list}", {"title": "x"}) for method in ("GET", "PUT", "DELETE")),
    ("POST", "/api/lists/{trashed_list}/restore", None),
    ("GET", "/api/lists/{list}/export", None),
    *((method, "/api/lists/{list}/data", ROW) for method in ("GET", "POST", "PATCH")),
    *((method, "/api/lists/{list}/data/{row}", ROW) for method in ("GET", "PUT", "PATCH", "DELETE")),
    ("GET", "/api/imports/{import}", None),
    ("POST", "/api/imports/{import}/cancel", None),
]
ROUTES += PRIVATE_ROUTES
# These name nothing: they act on what is the caller's own.
OWN_ROUTES = [
    ("GET", "/api/workspaces", None),
    ("POST", "/api/workspaces", {"name": "x"}),
    ("GET", "/api/projects", None),
    ("POST", "/api/projects", {"name": "x"}),
    ("GET", "/api/folders", None),
    ("GET", "/api/lists?trash=true", None),
    ("POST", "/api/lists/import", UPLOAD, MULTIPART),
    ("POST", "/api/lists/empty-trash", None),
    ("GET", "/api/imports", None),
    ("GET", "/api/favorites", None),
    ("GET", "/api/recent", None),
    ("GET", "/api/notifications", None),
    ("GET", "/api/v1/notifications", None),
    ("POST", "/api/notifications", {"title": "x"}),
    ("POST", "/api/v1/notifications", {"title": "x"}),
    ("POST", "/api/notifications/read-all", None),
    ("POST", "/api/v1/notifications/read-all", None),
]
# Writes that change only what is the caller's own, so a viewer may make them.
PERSONAL = ("/api/favorites", "/api/recent", "/api/notifications", "/api/v1/notifications")
# These serve everyone, or only ever the caller. Their own tests cover them.
UNOWNED = (
    "/api/health",
    "/api/schema",
    "/api/auth/",
    "/api/user",
    "/api/api-keys",
    "/api/templates",
    "/api/public/",
    "/api/invitations/accept",
    "/api/browse",
    "/api/files/",
    "/api/tasks",
    "/api/backup",
    "/api/restore",
    "/api/search",
    "/api/v1/search",
    "/api/backlinks",
    "/api/pages/*/socket",
)
SCREENS = [
    "/page/{page}",
    "/page/{page}/history?version={version}",
    "/tag/{tag}",
    "/import?parent={page}",
    *(
        "/project/{project}" + part
        for part in (
            "",
            "/folder/{folder}",
            "/document/{document}",
            "/document/{document}/history",
            "/compare",
            "/binder",
            "/members",
        )
    ),
    *(screen + "?workspace={workspace}" for screen in ("/", "/trash", "/settings/workspace")),
    "/parts/page-tree?parent={page}",
    "/parts/page-tree?workspace={workspace}",
]
WRITES = [route for route in ROUTES if route[0] != "GET"]


def each(routes):
    return pytest.mark.parametrize("route", routes, ids=lambda route: " ".join(route[:2]))


def call(client, route, things):
    written = json.dumps(route)
    for name, value in things.items():
        written = written.replace(f"{{{name}}}", value)
    method, url, *rest = json.loads(written)
    if len(rest) == 2:
        return client.send(method, url, rest[0].encode("latin-1"), content_type=rest[1])
    return client.send(method, url, *rest)


def everything():
    models = [model for model in apps.get_models() if model.__module__.startswith("apps.")]
    return {model: list(model.objects.values()) for model in models if model.__name__ != "ApiKey"}


def assert_refused(client, route, things, status):
    before = everything()
    response = call(client, route, things)
    assert response.status_code == status
    assert SECRET not in response.text
    assert everything() == before


def test_every_api_route_is_listed():
    def shape(path):
        return "/".join(
            "*" if re.search(r"[{@]|^\d+$", part) else part for part in path.partition("?")[0].split("/")
        )

    served = {(method, shape(path)) for path, _, method, _ in EndpointEnumerator().get_api_endpoints()}
    owned = {
        route for route in served if not route[1].startswith(UNOWNED) and route[1] not in ("/api", "/api/v1")
    }
    assert owned == {(method, shape(path)) for method, path, *_ in ROUTES + OWN_ROUTES}


@each(ROUTES)
def test_the_owner_is_served_but_a_stranger_and_an_outsider_are_not(
    owner, anonymous, outsider, things, route
):
    assert_refused(anonymous, route, things, 401)
    assert_refused(outsider.key, route, things, 403 if route in FRANK_ROUTES else 404)
    assert call(owner.key, route, things).status_code in (200, 201, 202, 204)


@each(WRITES + [route for route in OWN_ROUTES if route[0] != "GET"])
def test_a_read_only_key_changes_nothing(owner, things, route):
    assert_refused(owner.new_key(scope="read"), route, things, 403)


@each([route for route in WRITES if not route[1].startswith(PERSONAL)])
def test_a_viewer_changes_nothing(viewer, things, route):
    assert_refused(viewer.key, route, things, 404 if route in PRIVATE_ROUTES else 403)


@pytest.mark.parametrize(
    "screen",
    ["/list/{list}", "/lists/{list_folder}", "/parts/list-tree?parent={list_folder}", "/import/{import}"],
)
def test_the_screens_of_a_list_or_an_import_are_for_its_owner_only(owner, viewer, anonymous, things, screen):
    assert_refused(anonymous, ("GET", screen), things, 302)
    assert_refused(viewer, ("GET", screen), things, 404)
    assert SECRET in call(owner, ("GET", screen), things).text


@pytest.mark.parametrize("screen", SCREENS)
def test_screens_are_for_members_only(viewer, anonymous, outsider, things, screen):
    assert_refused(anonymous, ("GET", screen), things, 302)
    assert_refused(outsider, ("GET", screen), things, 404)
    assert call(viewer, ("GET", screen), things).status_code == 200


@pytest.mark.parametrize(
    "address",
    [
        "/",
        "/trash",
        "/tags",
        "/templates",
        "/inbox",
        "/import",
        "/project",
        "/lists",
        "/api/pages?tag_id={tag}",
        "/api/pages",
        "/api/pages?trash=true",
        "/api/pages?parent_id={page}",
    ],
)
def test_an_outsiders_own_lists_show_nothing_of_others(outsider, things, address):
    assert_refused(outsider, ("GET", address), things, 200)


@each(OWN_ROUTES)
def test_routes_on_ones_own_things_leave_others_alone(owner, anonymous, outsider, things, route):
    assert_refused(anonymous, route, things, 401)
    response = call(outsider.key, route, things)
    assert response.status_code in (200, 201)
    assert SECRET not in response.text
    assert ok(owner.get("/api/notifications"))["unreadCount"] == 1

"""Every route, with what each kind of caller gets from it. A `{name}` is one of the owner's things.

The viewer, the commenter and the editor have those roles in the owner's workspace, and on their projects and
`{list}`. The guest is in none of their workspaces, and is an editor of `{page}`, `{project}` and `{list}`.
"""

import copy
import json
import re
from typing import NamedTuple

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.zips import zipped

OK = "2xx"
#: The guest's things, and what is in them.
GRANTED = {
    *("page", "version", "attachment", "thread", "comment", "grant", "access_request"),
    *("project", "folder", "document", "file", "revision", "list", "row", "view", "cell_change"),
}


class Gets(NamedTuple):
    anonymous: object
    outsider: object
    viewer: object
    editor: object
    #: It is the owner's.
    read_only_key: object
    owner: object = OK
    #: Default: as the viewer.
    commenter: object = None
    #: Default: as the editor where the route names only what they were granted, and else as the outsider.
    guest: object = None


MEMBERS_READ = Gets(401, 404, OK, OK, OK)
EDITORS_WRITE = Gets(401, 404, 403, OK, 403)
COMMENTERS_WRITE = EDITORS_WRITE._replace(commenter=OK)
#: These put a page in the workspace, or show it to the world.
TEAM_WRITES = EDITORS_WRITE._replace(guest=403)
OWNERS_READ = Gets(401, 404, 403, 403, OK)
OWNERS_WRITE = Gets(401, 404, 403, 403, 403)
MEMBERS_MARK = Gets(401, 404, OK, OK, 403)
PRIVATE_READ = Gets(401, 404, 404, 404, OK)
PRIVATE_WRITE = Gets(401, 404, 404, 404, 403)
ROOT_READ = Gets(401, 403, 403, 403, OK)
ROOT_WRITE = Gets(401, 403, 403, 403, 403)
# These name nothing: they act on what is the caller's own.
OWN_READ = Gets(401, OK, OK, OK, OK)
OWN_WRITE = Gets(401, OK, OK, OK, 403)
PUBLIC = Gets(OK, OK, OK, OK, OK)
# A key means nothing to a screen.
MEMBERS_SCREEN = Gets(302, 404, OK, OK, 302)
PRIVATE_SCREEN = Gets(302, 404, 404, 404, 302)
OWN_SCREEN = Gets(302, OK, OK, OK, 302)
REDIRECTS = Gets(*[302] * 6)
FOR_VISITORS = Gets(OK, 302, 302, 302, OK, 302)
NOTHING_TO_ASK = Gets(302, 403, 403, 403, 302, 403)
NOT_SET_UP = Gets(302, 404, 404, 404, 302, 404)


class Route(NamedTuple):
    gets: Gets
    method: str
    address: str
    #: JSON, or files to send as a form.
    body: object = None

    def expected(self, caller):
        if (stated := getattr(self.gets, caller)) is not None:
            return stated
        if caller == "commenter":
            return self.gets.viewer
        return (
            self.gets.editor if placeholders(self) and placeholders(self) <= GRANTED else self.gets.outsider
        )


class Upload(NamedTuple):
    field: str
    content: bytes


FILE, ZIP = Upload("file", b"a"), zipped({"a.md": "a"})
NAME, TITLE, ROW, BODY = {"name": "x"}, {"title": "x"}, {"data": {"name": "x"}}, {"body": "x"}
PAGE_ID, TAG_ID = {"pageId": "{page}"}, {"tagId": "{tag}"}
WORKSPACE, PAGE, TEAM = "?workspace_id={workspace}", "/api/pages/{page}", "/api/workspaces/{workspace}"
PROJECT, VERSION, LIST = "/api/projects/{project}", "/projects/{project}/versions/2", "/api/lists/{list}"
JSON_FILE, DOCUMENT, COPY = (
    VERSION + "/files/{file}",
    "/api/documents/{document}",
    "/api/restore/safety-copies",
)


def placeholders(route):
    return set(re.findall(r"\{(\w+)\}", f"{route.address} {route.body}"))


def call(caller, route, ids):
    """The reply's status and content."""

    def filled(text):
        return re.sub(r"\{(\w+)\}", lambda name: ids[name[1]], text)

    address = filled(route.address)
    api = getattr(caller, "key", caller) if address.startswith(("/api/v1/", "/projects/")) else caller
    cookies = copy.deepcopy(api.client.cookies)
    if isinstance(route.body, Upload):
        response = api.client.post(address, {route.body.field: SimpleUploadedFile("a", route.body.content)})
    else:
        body = None if route.body is None else filled(json.dumps(route.body)).encode()
        response = api.send(route.method, address, body)
    api.client.cookies = cookies
    return response.status_code, response.getvalue()


def each(gets, methods, *addresses, body=None):
    return [Route(gets, method, address, body) for method in methods.split() for address in addresses]


def below(start, *parts):
    return [start + part for part in parts]


PAGES = [
    *each(MEMBERS_READ, "GET", *below("/api/v1/pages", WORKSPACE, "/{page}"), "/api/pages" + WORKSPACE),
    *each(MEMBERS_READ, "GET", *below(PAGE, "", "/export", "/export/zip", "/subscribe", "/share", "/tags")),
    *each(MEMBERS_READ, "GET", *below(PAGE, "/versions", "/versions/{version}", "/attachments", "/comments")),
    *each(MEMBERS_READ, "GET", "/api/pages/{trashed}?trash=true", "/api/attachments/{attachment}"),
    *each(
        MEMBERS_READ, "GET", "/api/events?page_id={page}", "/api/events" + WORKSPACE, "/api/tags" + WORKSPACE
    ),
    *each(MEMBERS_READ, "GET", "/api/threads/{thread}", "/api/backlinks?to=/page/{page}"),
    *each(MEMBERS_READ, "GET", *below("/api", f"/search{WORKSPACE}&q=a", f"/v1/search{WORKSPACE}&q=a")),
    *each(Gets(401, 404, *[400] * 4), "GET", PAGE + "/socket"),  # Members are told that it takes a socket.
    *each(EDITORS_WRITE, "POST", "/api/v1/pages", body={"workspace_id": "{workspace}"}),
    *each(EDITORS_WRITE, "POST", "/api/pages", body={"parentId": "{page}"}),
    *each(EDITORS_WRITE, "PATCH DELETE", "/api/v1/pages/{page}", PAGE, body=TITLE),
    *each(EDITORS_WRITE, "DELETE", "/api/pages/{trashed}?permanent=true", PAGE + "/share"),
    *each(TEAM_WRITES, "POST", "/api/v1/pages/{page}/move", body={"parent_id": None}),
    *each(EDITORS_WRITE, "POST", "/api/v1/pages/{trashed}/restore", "/api/pages/{trashed}/restore"),
    *each(TEAM_WRITES, "POST", "/api/pages/move", body=PAGE_ID),
    *each(TEAM_WRITES._replace(read_only_key=OK), "GET", PAGE + "/move"),
    *each(TEAM_WRITES, "POST", "/api/pages/reorder", body={"pageIds": ["{page}"]}),
    *each(EDITORS_WRITE, "POST", "/api/pages/empty-trash" + WORKSPACE),
    *each(EDITORS_WRITE, "POST", *below(PAGE, "/sync", "/versions")),
    *each(MEMBERS_MARK, "POST", PAGE + "/paste", body={"markdown": "x"}),
    *each(EDITORS_WRITE._replace(editor=404, owner=404), "PATCH", PAGE + "/tasks/0", body={"checked": True}),
    *each(OWN_READ, "GET", "/api/my-tasks"),
    *each(MEMBERS_SCREEN, "GET", "/parts/page-embed?page={page}"),
    *each(TEAM_WRITES, "POST", *below(PAGE, "/duplicate", "/share")),
    *each(EDITORS_WRITE, "POST", PAGE + "/versions/{version}/restore"),
    *each(EDITORS_WRITE, "PATCH", PAGE + "/properties", body={"properties": {"a": 1}}),
    *each(EDITORS_WRITE, "POST", PAGE + "/attachments", body=FILE),
    *each(EDITORS_WRITE, "POST", PAGE + "/tags", body=TAG_ID),
    *each(EDITORS_WRITE._replace(guest=OK), "DELETE", PAGE + "/tags", body=TAG_ID),
    *each(EDITORS_WRITE, "POST", "/api/tags", body={"workspaceId": "{workspace}", **NAME}),
    *each(EDITORS_WRITE, "PATCH", "/api/tags/{tag}", body=NAME),
    *each(EDITORS_WRITE, "DELETE", "/api/tags", body=TAG_ID),
    *each(COMMENTERS_WRITE, "POST", PAGE + "/comments", "/api/threads/{thread}/comments", body=BODY),
    *each(COMMENTERS_WRITE, "PATCH", "/api/threads/{thread}", body={"resolved": True}),
    *each(EDITORS_WRITE, "PUT", "/api/threads/{thread}/passage", body={"quote": "Now"}),
    *each(OWNERS_WRITE, "PATCH DELETE", "/api/comments/{comment}", body=BODY),
    *each(MEMBERS_MARK, "POST DELETE", "/api/favorites", body=PAGE_ID),
    *each(MEMBERS_MARK, "POST", "/api/recent", body=PAGE_ID),
    *each(OWN_READ, "GET", "/api/favorites", "/api/recent", "/api/pages", "/api/pages?trash=true"),
    *each(OWN_READ, "GET", "/api/pages?parent_id={page}", "/api/pages?tag_id={tag}", "/api/search?q=class"),
    *each(Gets(401, OK, 403, OK, 403), "POST", "/api/imports", body=Upload("file", ZIP)),
    *each(OWN_READ, "GET", "/api/imports"),
    *each(PRIVATE_READ, "GET", "/api/imports/{import}"),
    *each(PRIVATE_WRITE, "POST", "/api/imports/{import}/cancel"),
]
TEAMS = [
    *each(MEMBERS_READ, "GET", TEAM, TEAM + "/members"),
    *each(
        MEMBERS_READ, "GET", *(f"/api/workspace{part}{WORKSPACE}" for part in ("", "/export", "/export/zip"))
    ),
    *each(OWNERS_READ, "GET", TEAM + "/invitations"),
    *each(OWNERS_WRITE, "PATCH", "/api/workspace" + WORKSPACE, body=NAME),
    *each(OWNERS_WRITE, "DELETE", *below(TEAM, "", "/members/{member}", "/invitations/{invitation}")),
    *each(OWNERS_WRITE, "PATCH", TEAM + "/members/{member}", body={"role": "viewer"}),
    *each(OWNERS_WRITE, "POST", TEAM + "/invitations", body={"role": "viewer"}),
    *each(OWNERS_WRITE, "POST", TEAM + "/hand-over", body={"userId": "{member}"}),
    *each(Gets(401, 404, 404, 404, 403, 404), "POST", "/api/invitations/accept", body={"token": "guess"}),
    *each(OWN_READ, "GET", "/api/workspaces"),
    *each(OWN_WRITE, "POST", "/api/workspaces", body=NAME),
]
SHARED = {"thing": "/page/{page}"}
SHARING = [
    *each(MEMBERS_READ, "GET", "/api/access?thing=/page/{page}", "/api/access?thing=/document/{document}"),
    *each(MEMBERS_READ, "GET", "/api/access/readers?thing=/project/{project}&readersOf=/page/{page}"),
    *each(OWNERS_WRITE, "POST", "/api/access", body={**SHARED, "role": "viewer", "email": "x@example.com"}),
    *each(OWNERS_WRITE, "PATCH", "/api/access", body={**SHARED, "inherits": False}),
    *each(OWNERS_WRITE, "PATCH DELETE", "/api/access/{grant}", body={"role": "editor"}),
    *each(OWNERS_WRITE, "POST", "/api/access/readers", body={**SHARED, "readersOf": "/project/{project}"}),
    *each(OWNERS_WRITE, "DELETE", "/api/access/requests/{access_request}", "/api/invitations/{invitation}"),
    *each(OWNERS_WRITE, "POST", "/api/access/requests/{access_request}", body={"role": "viewer"}),
    *each(OWN_WRITE, "POST", "/api/access/requests", body=SHARED),
    *each(OWN_READ, "GET", "/api/access/grantees"),
    *each(MEMBERS_READ, "GET", TEAM + "/groups"),
    *each(OWNERS_WRITE, "POST", TEAM + "/groups", body=NAME),
    *each(OWNERS_WRITE, "PATCH DELETE", "/api/groups/{group}", body=NAME),
    *each(OWNERS_WRITE, "PUT DELETE", "/api/groups/{group}/members/{member}"),
]

PROJECTS = [
    *each(MEMBERS_READ, "GET", *below(PROJECT, "", "/tree", "/export", "/compile", "/versions", "/members")),
    *each(MEMBERS_READ, "GET", *below(DOCUMENT, "", "/preview", "/revisions", "/revisions/{revision}")),
    *each(MEMBERS_READ, "GET", "/api/folders?project_id={project}", "/api/folders/{folder}"),
    *each(MEMBERS_READ, "GET", "/api/events?project_id={project}", f"/api{VERSION}/compare?with=1"),
    *each(MEMBERS_READ, "GET", VERSION, "/projects/{project}/versions", "/projects/{project}/members"),
    *each(OWNERS_WRITE, "PATCH", PROJECT, body=NAME),
    *each(OWNERS_WRITE, "DELETE", "/api/projects/{empty_project}"),
    *each(EDITORS_WRITE, "POST", PROJECT + "/attachments", body=FILE),
    *each(EDITORS_WRITE, "POST", "/api/import?project_id={project}", body=Upload("files", ZIP)),
    *each(EDITORS_WRITE, "POST", "/api/import/replace?project_id={project}", body=Upload("files", ZIP)),
    *each(EDITORS_WRITE, "POST", "/api/folders", "/api/documents", body={"folder_id": "{folder}", **NAME}),
    *each(EDITORS_WRITE, "PATCH DELETE", "/api/folders/{folder}", DOCUMENT, body=NAME),
    *each(EDITORS_WRITE, "POST", DOCUMENT + "/revisions/{revision}/restore"),
    *each(
        EDITORS_WRITE,
        "POST",
        PROJECT + "/versions",
        "/projects/{project}/versions",
        body={"version_number": 1},
    ),
    *each(EDITORS_WRITE, "PATCH DELETE", VERSION, f"/api{VERSION}", body={"tag": "x"}),
    *each(EDITORS_WRITE, "DELETE", f"/api{VERSION}" + "/folders/{folder}"),
    *each(EDITORS_WRITE, "POST", VERSION + "/files", body={"type": "file", **NAME}),
    *each(EDITORS_WRITE, "PATCH", JSON_FILE + "/content/full", body={"content": 1}),
    *each(
        EDITORS_WRITE,
        "PATCH",
        JSON_FILE + "/content/partial",
        body={"updates": [{"path": ["a"], "value": 1}]},
    ),
    # The versions contract gives an outsider 403 on these three.
    *each(MEMBERS_READ._replace(outsider=403), "GET", JSON_FILE),
    *each(EDITORS_WRITE._replace(outsider=403), "PATCH DELETE", JSON_FILE, body=NAME),
    *(
        route
        for members in ("/projects/{project}/members", PROJECT + "/members")
        for route in (
            *each(OWNERS_WRITE, "POST", members, body={"email": "x@example.com", "role": "viewer"}),
            *each(OWNERS_WRITE, "PATCH DELETE", members + "/guest@example.com", body={"role": "viewer"}),
        )
    ),
    *each(OWN_READ, "GET", "/api/projects"),
    *each(OWN_WRITE, "POST", "/api/projects", body=NAME),
]
LISTS = [
    *each(PRIVATE_READ, "GET", "/api/folders/{list_folder}", "/api/lists?folderId={list_folder}"),
    *each(MEMBERS_READ, "GET", *below(LIST, "", "/export", "/data", "/data/{row}")),
    *each(PRIVATE_WRITE, "PUT DELETE", "/api/folders/{list_folder}", body=NAME),
    *each(EDITORS_WRITE, "PUT", LIST, body=TITLE),
    *each(OWNERS_WRITE, "DELETE", LIST),
    *each(PRIVATE_WRITE, "POST", "/api/folders", body={"parentId": "{list_folder}", **NAME}),
    *each(PRIVATE_WRITE, "POST", "/api/lists", body={"folderId": "{list_folder}", **TITLE}),
    *each(PRIVATE_WRITE, "POST", "/api/lists/{trashed_list}/restore"),
    *each(MEMBERS_READ, "GET", *below(LIST, "/views", "/views/{view}", "/data?view={view}&summary=true")),
    *each(EDITORS_WRITE, "POST", LIST + "/attachments", body=FILE),
    *each(MEMBERS_READ, "GET", *below(LIST, "/people", "/dependents", "/data/{row}/history")),
    *each(MEMBERS_MARK, "POST", LIST + "/dependents", body={"rows": ["{row}"]}),
    *each(MEMBERS_MARK, "POST", LIST + "/formula", body={"formula": "[name]"}),
    *each(EDITORS_WRITE, "POST", LIST + "/data/{row}/history/{cell_change}/restore"),
    *each(OWN_READ, "GET", "/api/lists/formula-functions"),
    *each(EDITORS_WRITE, "POST", LIST + "/views", body=NAME),
    *each(EDITORS_WRITE, "PATCH", *below(LIST, "/views/{view}", "/views/{list}"), body=NAME),
    *each(EDITORS_WRITE, "DELETE", LIST + "/views/{view}"),
    *each(MEMBERS_READ, "GET", LIST + "/data/{row}/neighbours"),
    *each(MEMBERS_SCREEN, "GET", "/parts/list-view?list={list}"),
    *each(EDITORS_WRITE, "POST", LIST + "/data/{row}/page"),
    *each(EDITORS_WRITE, "POST", LIST + "/data", body=ROW),
    *each(EDITORS_WRITE, "PATCH", LIST + "/data", body={"rows": [ROW]}),
    *each(EDITORS_WRITE, "PUT PATCH DELETE", LIST + "/data/{row}", body=ROW),
    *each(OWN_READ, "GET", "/api/folders", "/api/lists", "/api/lists?trash=true"),
    *each(OWN_WRITE, "POST", "/api/lists/empty-trash"),
    *each(OWN_WRITE, "POST", "/api/lists/import", body=FILE),
]
FILES = [
    *each(
        ROOT_READ,
        "GET",
        "/api/browse?path=one",
        *below("/api/files/", "download?path=one/a", "preview?path=one/a"),
    ),
    *each(ROOT_WRITE, "POST", "/api/files/mkdir", body={"parent_path": "one", **NAME}),
    *each(ROOT_WRITE, "POST", "/api/files/upload?path=two", body=FILE),
    *each(
        ROOT_WRITE,
        "POST",
        "/api/files/copy",
        "/api/files/move",
        body={"source": "one/a", "destination": "one/c"},
    ),
    *each(ROOT_WRITE, "POST", "/api/files/duplicate", body={"paths": ["one/a"]}),
    *each(ROOT_WRITE, "POST", "/api/files/delete", "/api/files/link", body={"path": "one/a"}),
    *each(ROOT_WRITE, "POST", "/api/files/rename", body={"path": "one/a", "new_name": "b"}),
    *each(OWN_READ, "GET", "/api/tasks", "/api/browse", "/api/files/roots"),
    *each(PRIVATE_READ, "GET", "/api/tasks/{task}"),
    *each(PRIVATE_WRITE, "POST", "/api/tasks/{task}/cancel"),
]
ACCOUNTS = [
    *(
        route
        for inbox in ("/api/notifications", "/api/v1/notifications")
        for route in (
            *each(OWN_READ, "GET", inbox),
            *each(OWN_WRITE, "POST", inbox, inbox + "/read-all", body=TITLE),
            *each(PRIVATE_READ, "GET", inbox + "/{notification}"),
            *each(PRIVATE_WRITE, "PATCH DELETE", inbox + "/{notification}", body={"action": "read"}),
        )
    ),
    *each(OWN_READ, "GET", "/api/user", "/api/user/tour", "/api/backup"),
    *each(OWN_WRITE, "PATCH", "/api/user", body=NAME),
    *each(OWN_WRITE, "POST", "/api/user/tour", "/api/api-keys", body=NAME),
    *each(OWN_WRITE, "GET", "/api/api-keys", COPY),  # No key may even read these.
    *each(PRIVATE_WRITE, "DELETE", "/api/api-keys/{key}"),
    *each(Gets(401, 400, 400, 400, 403, 400), "POST", "/api/restore", body={}),
    *each(PRIVATE_WRITE, "GET", COPY + "/{copy}"),
    *each(PRIVATE_WRITE, "POST", COPY + "/{copy}/restore"),
    *each(PRIVATE_WRITE, "DELETE", COPY + "/{copy}"),
    *each(PUBLIC, "GET", "/api", "/api/v1", "/api/health", "/api/docs", "/api/templates"),
    *each(Gets(*[400] * 6), "POST", "/api/auth/login", "/api/auth/register", body={}),
    *each(PUBLIC, "POST", "/api/auth/logout"),
    *each(Gets(*[405] * 6), "PUT", "/api/schema"),  # It is slow to build, and has a test of its own.
]
SHARES = [  # The link is the credential, whoever holds it.
    *each(PUBLIC, "GET", "/api/public/{share}", "/share/{share}", "/share/{share}/{page}"),
    *each(PUBLIC, "GET", *below("/api/public/{share}", "/pages", "/pages/{page}", "/search?q=x")),
    *each(Gets(*[404] * 6), "GET", "/api/public/{share}/pages/{trashed}", "/share/{share}/{trashed}"),
    *each(Gets(*[403] * 6), "POST", "/api/public/{share}/paste", body={"markdown": "x"}),
    *each(Gets(*[403] * 6), "PATCH", "/api/public/{share}", body=TITLE),
    *each(Gets(*[404] * 6), "GET", "/share/{share}/attachments/{attachment}", "/share/{page}"),
    *each(Gets(*[404] * 6), "GET", "/share/{share}/calendar.ics"),
    *each(Gets(*[404] * 6), "GET POST", "/share/{share}/answers"),
]
SCREENS = [
    *each(MEMBERS_SCREEN, "GET", "/page/{page}", "/page/{page}/history?version={version}", "/tag/{tag}"),
    *each(MEMBERS_SCREEN, "GET", *below("/project/{project}", "", "/folder/{folder}", "/compare")),
    *each(MEMBERS_SCREEN, "GET", "/project/{project}/members"),
    *each(MEMBERS_SCREEN, "GET", *below("/project/{project}", "/binder", "/document/{document}")),
    *each(MEMBERS_SCREEN, "GET", "/project/{project}/document/{document}/history", "/search?tag={tag}"),
    *each(
        MEMBERS_SCREEN,
        "GET",
        *(at + "?workspace={workspace}" for at in ("/", "/trash", "/settings/workspace")),
    ),
    *each(MEMBERS_SCREEN, "GET", "/parts/page-tree?parent={page}", "/parts/page-tree?workspace={workspace}"),
    *each(Gets(302, 404, 302, 302, 302, 302), "GET", "/document/{document}"),
    *each(Gets(302, 404, 302, 302, 302, 302), "GET", "/row/{row}", "/view/{view}", "/view/{list}"),
    *each(Gets(302, 404, 404, 404, 302, 302), "GET", "/file/{file_link}"),
    *each(MEMBERS_SCREEN, "GET", "/list/{list}"),
    *each(PRIVATE_SCREEN, "GET", "/lists/{list_folder}", "/import/{import}"),
    *each(PRIVATE_SCREEN, "GET", "/parts/list-tree?parent={list_folder}"),
    *each(Gets(302, 403, 403, 403, 302), "GET", "/files/one"),
    *each(OWN_SCREEN, "GET", "/", "/trash", "/tags", "/templates", "/inbox", "/project", "/lists", "/files"),
    *each(OWN_SCREEN, "GET", "/import", "/search?q=class", *below("/settings", "", "/api-keys", "/backup")),
    *each(Gets(*[404] * 6), "GET", "/invitation/guess", "/project-invitation/guess"),
    *each(REDIRECTS, "GET", "/login", "/register", "/favicon.ico"),
]
SIGNING_IN = [
    *each(FOR_VISITORS, "GET", *below("/accounts/", "login/", "signup/")),
    *each(OWN_SCREEN, "GET", *below("/accounts/", "logout/", "email/", "2fa/")),
    *each(PUBLIC, "GET", *below("/accounts/", "inactive/", "confirm-email/", "password/reset/")),
    *each(PUBLIC, "GET", *below("/accounts/password/reset/", "done/", "key/1-guess/", "key/done/")),
    *each(OWN_SCREEN, "GET", "/accounts/confirm-email/guess/", "/accounts/password/set/"),
    *each(
        REDIRECTS, "GET", *below("/accounts/", "password/change/", "login/code/confirm/", "sso/cancelled/")
    ),
    *each(REDIRECTS, "GET", "/accounts/2fa/authenticate/"),
    *each(OWN_SCREEN, "GET", *below("/accounts/2fa/", "totp/activate/", "recovery-codes/generate/")),
    # These people have no password and no second factor, and no provider is set up.
    *each(NOTHING_TO_ASK, "GET", *below("/accounts/reauthenticate/", "", "code/", "code/confirm/")),
    *each(NOTHING_TO_ASK, "GET", "/accounts/2fa/reauthenticate/"),
    *each(NOT_SET_UP, "GET", *below("/accounts/2fa/", "totp/deactivate/", "recovery-codes/")),
    *each(NOT_SET_UP, "GET", "/accounts/2fa/recovery-codes/download/"),
    *each(Gets(*[404] * 6), "GET", "/accounts/sso/", *below("/accounts/oidc/sso/login/", "", "callback/")),
]
TRASH = [
    *each(OWN_READ, "GET", "/api/trash"),
    *each(OWN_WRITE, "POST", "/api/trash/empty"),
    *each(Gets(401, 404, 404, 404, 403, 404), "POST", "/api/trash/guess/restore", "/api/trash/guess/undo"),
    *each(Gets(401, 404, 404, 404, 403, 404), "DELETE", "/api/trash/guess"),
]
HOME = [
    *each(MEMBERS_MARK, "POST", TEAM + "/enter"),
    *each(OWN_SCREEN, "GET", "/page", *below("/parts/page-tree?section=", "shared", "private")),
    *each(MEMBERS_SCREEN, "GET", "/page?workspace={workspace}"),
    *each(OWN_READ, "GET", "/api/favorites/all", "/api/recent/all"),
    *each(MEMBERS_MARK, "POST DELETE", "/api/favorites", body={"thing": "/page/{page}"}),
    *each(MEMBERS_MARK, "POST", "/api/favorites", "/api/recent", body={"thing": "/list/{list}"}),
]
LINKS = [
    *each(MEMBERS_READ, "GET", *below("/api/shares?thing=", "/page/{page}", "/project/{project}")),
    *each(TEAM_WRITES, "POST", "/api/shares", body=SHARED),
    *each(EDITORS_WRITE, "DELETE", "/api/shares", body=SHARED),
    *each(OWNERS_WRITE, "POST DELETE", "/api/shares", body={"thing": "/project/{project}"}),
    *each(MEMBERS_READ, "GET", "/api/shares?thing=/list/{list}"),
    *each(PRIVATE_READ, "GET", "/api/shares?thing=/file/{file_link}"),
    *each(OWNERS_WRITE, "POST DELETE", "/api/shares", body={"thing": "/list/{list}"}),
    *each(MEMBERS_READ, "GET", "/api/shares?thing=/view/{view}"),
    *each(OWNERS_WRITE, "POST DELETE", "/api/shares", body={"thing": "/view/{view}"}),
]
ON_PAGE = {"thing": "/page/{page}"}
COMMENTS = [
    *each(
        MEMBERS_READ,
        "GET",
        *below("/api/threads", *(f"{at}?thing=/page/{{page}}" for at in ("", "/summary", "/mentionable"))),
    ),
    *each(MEMBERS_READ, "GET", "/api/following?thing=/page/{page}"),
    *each(MEMBERS_READ, "GET", "/api/threads?thing=/row/{row}", "/api/threads/summary?thing=/list/{list}"),
    *each(COMMENTERS_WRITE, "POST", "/api/threads", body=ON_PAGE | BODY),
    *each(MEMBERS_MARK, "PUT", "/api/following", body=ON_PAGE | {"following": True}),
    *each(MEMBERS_SCREEN, "GET", "/parts/comments?thing=/page/{page}"),
    *each(OWN_READ, "GET", "/api/notifications/settings"),
    *each(OWN_WRITE, "PATCH", "/api/notifications/settings", body={"mail": False}),
    *each(OWN_SCREEN, "GET", "/settings/notifications"),
]
GROUPS = {
    "comments": COMMENTS,
    "links": LINKS,
    "home": HOME,
    "trash": TRASH,
    "pages": PAGES,
    "teams": TEAMS,
    "sharing": SHARING,
    "projects": PROJECTS,
    "lists": LISTS,
    "files": FILES,
    "accounts": ACCOUNTS,
    "shares": SHARES,
    "screens": SCREENS,
    "signing in": SIGNING_IN,
}

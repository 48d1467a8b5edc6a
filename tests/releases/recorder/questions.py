"""The addresses that each caller reads. A `{name}` is one of the story's ids."""

from uuid import UUID

from tests.releases.recorder.story import BAIT


def below(start, *parts):
    return [start + part for part in parts]


TEAM, PAGE, PROJECT = "workspace_id={workspace}", "/api/pages/{page}", "/api/projects/{project}"
DRAFT, LIST = "/projects/{project}/versions/2", "/api/lists/{list}"

SHARES = [
    *(
        f"{start}/{{{name}}}"
        for start in ("/api/public", "/share")
        for name in ("share", "editable_share", "locked_share", "expired_share", "stopped_share")
    ),
    *below("/share/{share}/attachments/", "{shared_picture}", "{unshown_file}", "{attachment}"),
]
PAGES = [
    *below("/api/pages", "", "?" + TEAM, "?trash=true", "?parent_id={page}", "?tag_id={tag}"),
    *below("/api/v1/pages", f"?{TEAM}&limit=3", "/{page}?include_blocks=true&include_markdown=true"),
    *below(PAGE, "", "/attachments", "/comments", "/tags", "/subscribe", "/socket", "/export/zip"),
    *below(PAGE + "/export?format=", "markdown", "html", "text"),
    *below("/api/pages/", "{trashed}?trash=true", "{deleted}", "{owner_page}", "{outsider_page}"),
    *below("/api/pages/", "{teammate_page}", "{editable}/share", "{locked}/share"),
    *below("/api/pages/{history}/versions", "", "/{version}"),
    *below("/api/attachments/", "{picture}", "{attachment}"),
    *below("/api/", "threads/{thread}", "tags?" + TEAM, "favorites", "recent", "events?" + TEAM),
    *below("/api/imports", "", "/{import}"),
    *below("/api/backlinks?to=", "/page/{child}", "/page/{page}", "/list/{list}"),
    *below("/api/search?limit=100&q=", BAIT, "яблоко", "日本語", f"{BAIT}&{TEAM}"),
    f"/api/v1/search?limit=100&q={BAIT}",
]
ACCOUNTS = [
    *below("/api/", "user", "user/tour", "workspace", "workspaces", "backup"),
    *below("/api/workspace", "?" + TEAM, "/export?" + TEAM, "/export/zip?" + TEAM),
    *below("/api/workspaces/{workspace}", "", "/members", "/invitations"),
    *below("/api/notifications", "", "/{notification}"),
    *below("/api/v1/notifications", "?status=active", "/{notification}"),
    *below("/api/restore/safety-copies", "", "/{safety_copy}"),
]
PROJECTS = [
    *below("/api/projects", "", "/{public_project}/tree", "/{owner_project}", "/{outsider_project}"),
    *below(PROJECT, "", "/tree", "/tree?version=1", "/export", "/members", "/versions"),
    *below(PROJECT, "/compile", "/compile?format=html", "/versions/2/compare?with=1"),
    *below("/api/documents/{document}", "", "/preview", "/revisions", "/revisions/{revision}"),
    *below("/api/documents/", "{public_document}", "{owner_document}", "{outsider_document}"),
    *below("/api/folders", "?project_id={project}", "/{folder}"),
    *below("/projects/{project}", "/members", "/versions"),
    *below(DRAFT, "", "/files/{json_document}", "/files/{document}"),
]
LISTS = [
    *below("/api/folders", "", "/{list_folder}"),
    *below("/api/lists", "", "?trash=true", "?folderId={list_folder}", "/{outsider_list}/data"),
    *below(LIST, "", "/export", "/data", "/data/{row}", "/data?sort=number&order=desc", "/data?select=low"),
]
FILES = [
    *below("/api/browse", "", "?path=home", "?path=home/papers&show_hidden=true", "?path=shelf"),
    *below("/api/files/download?path=", "home/papers/letter.txt", "home/papers", "shelf/photos/green.png"),
    "/api/files/preview?path=shelf/readme.md",
    *below("/api/tasks", "", "/{task}"),
]
SCREENS = [
    *below(
        "/", "", "?workspace={workspace}", "trash?workspace={workspace}", "tags", "tag/{tag}", "templates"
    ),
    *below("/page/", "{page}", "{editable}", "{history}/history?version={version}", "{owner_page}"),
    *below("/parts/", "page-tree?parent={page}", "list-tree?parent={list_folder}"),
    *below("/project", "", "/{public_project}"),
    *below("/project/{project}", "", "/folder/{folder}", "/compare", "/binder", "/members"),
    *below("/project/{project}/document/{document}", "", "/history"),
    *below("/", "document/{document}", "lists", "lists/{list_folder}", "list/{list}"),
    *below("/", "files", "files/shelf", "file/{file_link}", "file/{shelf_link}"),
    *below("/", "inbox", "import", "import/{import}", f"search?q={BAIT}", "admin/"),
    *below("/settings", "", "/api-keys", "/backup", "/workspace?workspace={workspace}"),
]
OPEN = [
    *below("/api", "", "/v1", "/health", "/docs", "/public/{deactivated_share}"),
    *below("/", "login", "register", "accounts/login/", "accounts/signup/", "accounts/password/reset/"),
    "/invitation/{expired_invitation}",
]
#: Keys come first, before a call changes when one was last used.
API = ["/api/api-keys", *PAGES, *ACCOUNTS, *PROJECTS, *LISTS, *FILES]
#: For callers who should have little or nothing.
FEW = [
    *below("/api/", "user", "workspaces", "pages", "projects", "lists", "browse", f"search?q={BAIT}"),
    *below("/api/", "pages/{page}", "documents/{document}", "documents/{public_document}"),
    *below("/", "page/{page}", "admin/"),
]


def questions(story):
    plan = {
        "owner": [
            *API,
            *SHARES,
            *SCREENS,
            "/api/templates",
            f"/api/search?q={BAIT}&types=page,document,list",
            *every_thing(story.owner),
        ],
        "teammate": [*API, *SCREENS],
        "viewer": [*API, *SCREENS],
        "outsider": [*API, *SHARES, *SCREENS],
        "anonymous": [*API, *SHARES, *SCREENS, *OPEN],
        "reader": API,
        "visitor": [*SHARES, "/api/pages/{locked}"],
        "auditor": [*FEW, "/admin/auth/group/", "/admin/accounts/user/"],
        "guarded": [*FEW, "/accounts/2fa/"],
        **dict.fromkeys(("operator", "federated", "deactivated", "deactivated_key"), FEW),
        **dict.fromkeys(("expired_login", "expired_key", "revoked_key"), FEW),
    }
    return {name: [*dict.fromkeys(it.format(**story.ids) for it in some)] for name, some in plan.items()}


def every_thing(owner):
    """Each page, version, document, revision and list that the owner has."""
    for trash in ("", "?trash=true"):
        for page in owner.get(f"/api/pages{trash}")["pages"]:
            yield f"/api/pages/{page['id']}{trash}"
            yield from () if trash else _around_page(owner, f"/api/pages/{page['id']}")
        for table in owner.get(f"/api/lists{trash}")["lists"]:
            yield f"/api/lists/{table['id']}{trash or '/data'}"
    for project in owner.get("/api/projects"):
        versions = f"/projects/{project['id']}/versions"
        for number in (each["version_number"] for each in owner.get(versions)):
            yield f"/api/projects/{project['id']}/export?version={number}"
            for file in owner.get(f"{versions}/{number}")["files"]:
                if file["type"] == "file":
                    document = f"/api/documents/{UUID(file['uuid'])}"
                    yield from _around_document(owner, document, f"?version={number}")


def _around_page(owner, page):
    for part, name in (("versions", "versions"), ("attachments", "attachments"), ("comments", "threads")):
        if found := owner.get(f"{page}/{part}")[name]:
            yield f"{page}/{part}"
            yield from (each["url"] for each in found if part == "attachments")


def _around_document(owner, document, version):
    yield from below(document, version, f"/revisions{version}")
    for revision in owner.get(f"{document}/revisions{version}")["revisions"]:
        yield f"{document}/revisions/{revision['id']}{version}"

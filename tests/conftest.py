import gc
import secrets
from collections import UserList

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from apps.accounts.models import User
from apps.core.roles import Role
from apps.mail.services import send_due
from apps.sharing.models import AccessRequest
from tests.support.documents import PNG, doc
from tests.support.files import Files
from tests.support.imports import upload
from tests.support.lists import Table, folder
from tests.support.people import SECRET, Api, Person, ok
from tests.support.server import Server
from tests.support.zips import zipped

hypothesis_settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
hypothesis_settings.load_profile("seeded")


def pytest_collection_finish():
    """The garbage collector would take a tenth of the run, mostly in going over modules and tests again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture
def owner(db):
    return Person("owner")


@pytest.fixture
def teammate(owner):
    return Person("teammate", joins=owner.workspace, role=Role.EDITOR)


@pytest.fixture
def viewer(owner):
    return Person("viewer", joins=owner.workspace, role=Role.VIEWER)


@pytest.fixture
def outsider(db):
    return Person("outsider")


@pytest.fixture
def anonymous(db):
    return Api()


@pytest.fixture
def project(owner):
    return owner.project()


@pytest.fixture
def files(owner, tmp_path):
    return Files(owner, tmp_path)


@pytest.fixture
def things(owner, viewer):
    """The ids of one of each kind of thing, all the owner's, and all with SECRET in them."""
    page, trashed = owner.page(SECRET, content=doc(SECRET), isTemplate=True), owner.page(SECRET)
    ok(owner.patch(f"/api/pages/{page}", {"icon": "🔒"}))
    ok(owner.delete(f"/api/pages/{trashed}"))
    ok(owner.post("/api/favorites", {"pageId": page}))
    ok(owner.post("/api/recent", {"pageId": page}))
    return {
        **project_things(owner, viewer),
        **list_things(owner),
        **team_things(owner, page),
        **sharing_things(owner, page),
        "workspace": owner.workspace.pk,
        "page": page,
        "trashed": trashed,
        "import": ok(upload(owner, {"a.md": SECRET}, f"{SECRET}.zip"), 202)["import"]["id"],
        "share": owner.share(page),
        "tag": owner.tag(SECRET, page),
        "version": ok(owner.post(f"/api/pages/{page}/versions"))["version"]["id"],
        "attachment": ok(owner.upload(page, SECRET.encode(), SECRET))["attachment"]["id"],
        "notification": ok(owner.post("/api/notifications", {"title": SECRET}), 201)["notification"]["id"],
    }


def team_things(owner, page):
    thread = owner.comment(page, SECRET, quote=SECRET)
    invited = ok(owner.post(f"/api/workspaces/{owner.workspace.pk}/invitations", {"role": "editor"}))
    return {
        "thread": thread["id"],
        "comment": thread["comments"][0]["id"],
        "invitation": invited["invitation"]["id"],
        "member": Person("colleague", joins=owner.workspace, role=Role.EDITOR).user.pk,
    }


def sharing_things(owner, page):
    group = ok(owner.post(f"/api/workspaces/{owner.workspace.pk}/groups", {"name": SECRET}))["group"]["id"]
    shared = {"thing": f"/page/{page}", "role": "viewer", "groupId": group}
    asker = User.objects.create_user("asker@example.com")
    return {
        "group": group,
        "grant": ok(owner.post("/api/access", shared))["grant"]["id"],
        "access_request": AccessRequest.objects.create(thing=f"/page/{page}", user=asker).pk,
    }


def list_things(owner):
    home = folder(owner, SECRET)
    table, trashed = (Table(owner, rows=[{"name": SECRET}], title=SECRET, folderId=home) for _ in range(2))
    ok(owner.delete(trashed.url))
    row = f"{table.url}/data/{table.rows()[0]['id']}"
    for name in ("Before", SECRET):
        ok(owner.patch(row, {"data": {"name": name}}))
    inside = {"cell_change": ok(owner.get(f"{row}/history"))["changes"][0]["id"]}
    inside |= {"row": table.rows()[0]["id"], "view": table.add_view(name=SECRET)["id"]}
    return {"list_folder": home, "list": table.id, "trashed_list": trashed.id, **inside}


def project_things(owner, viewer):
    project, empty = owner.project(SECRET), owner.project(f"{SECRET} and empty")
    for each in (project, empty):
        each.add(viewer, Role.VIEWER)
    ok(project.upload(zipped({f"{SECRET}.png": PNG})))
    ok(owner.key.post(f"{project.versioned}/members", {"email": "guest@example.com", "role": "editor"}), 201)
    document = project.document(SECRET, SECRET)["id"]
    found = {
        "project": project.id,
        "empty_project": empty.id,
        "folder": project.folder(SECRET)["id"],
        "document": document,
        "file": project.document("data", f'{{"{SECRET}": 1}}', format="json")["id"],
        "revision": str(ok(owner.get(f"/api/documents/{document}/revisions"))["revisions"][0]["id"]),
    }
    project.branch(tag=SECRET)
    return found


@pytest.fixture
def mailoutbox(mailoutbox):
    """No worker runs beside these tests, so waiting mail is sent whenever the test looks."""

    class Sent(UserList):
        def __init__(self):
            pass

        @property
        def data(self):
            send_due()
            return mailoutbox

    return Sent()


@pytest.fixture
def rate_limits(settings):
    settings.RATE_LIMITS_ENABLED = True
    settings.REDIS_PREFIX = f"test-{secrets.token_hex(6)}"


@pytest.fixture
def own_server(tmp_path):
    """A `scrivenry serve` for the test to start, stop or kill."""
    with Server(tmp_path) as server:
        yield server


@pytest.fixture
def new_server(tmp_path):
    """The same, with no database yet."""
    with Server(tmp_path, empty=True) as server:
        yield server

import secrets

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from apps.workspaces.models import Role
from tests.support.documents import doc
from tests.support.people import SECRET, Api, Person, ok
from tests.support.server import Server

hypothesis_settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
hypothesis_settings.load_profile("seeded")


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
def things(owner):
    """The ids of one of each kind of thing, all the owner's, and all with SECRET in them."""
    page, trashed = owner.page(SECRET, content=doc(SECRET), isTemplate=True), owner.page(SECRET)
    ok(owner.patch(f"/api/pages/{page}", {"icon": "🔒"}))
    ok(owner.delete(f"/api/pages/{trashed}"))
    ok(owner.post("/api/favorites", {"pageId": page}))
    ok(owner.post("/api/recent", {"pageId": page}))
    return {
        "workspace": owner.workspace.pk,
        "page": page,
        "trashed": trashed,
        "share": owner.share(page),
        "tag": owner.tag(SECRET, page),
        "version": ok(owner.post(f"/api/pages/{page}/versions"))["version"]["id"],
        "attachment": ok(owner.upload(page, SECRET.encode(), SECRET))["attachment"]["id"],
        "notification": ok(owner.post("/api/notifications", {"title": SECRET}), 201)["notification"]["id"],
    }


@pytest.fixture
def rate_limits(settings):
    settings.RATE_LIMITS_ENABLED = True
    settings.REDIS_PREFIX = f"test-{secrets.token_hex(6)}"


@pytest.fixture
def own_server(tmp_path):
    """A `scrivenry serve` for the test to start, stop or kill."""
    with Server(tmp_path) as server:
        yield server

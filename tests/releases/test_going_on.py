"""After an upgrade, people go on where they were. The tests share a server, and each changes other things."""

import contextlib

import pytest

from tests.releases.instance import Caller
from tests.releases.provider import SameProvider
from tests.releases.typist import Typist
from tests.support.documents import doc, lines
from tests.support.server import wait_for
from tests.support.signing_in import totp


@pytest.fixture(scope="module")
def instance(recording, tmp_path_factory):
    """Upgraded as the Procfile does it: `migrate` first, and then the other processes."""
    with recording.instance(tmp_path_factory.mktemp("going-on")) as instance:
        recording.load(instance)
        instance.manage(*recording.surface["processes"]["release"].split()[1:])
        yield instance.start()


@pytest.fixture
def caller(recording, instance):
    """Gives a recorded caller by name, or one with no credentials."""
    with contextlib.ExitStack() as stack:
        yield lambda name="anonymous": stack.enter_context(recording.caller(instance, name))


@pytest.fixture
def ids(recording):
    return recording.ids


@pytest.fixture
def accounts(recording):
    return recording.facts["accounts"]


def released(recording, address):
    return recording.replies["owner"][address]["body"]


def test_each_password_logs_in(caller, accounts):
    for name in accounts.keys() - {"guarded", "deactivated"}:
        assert (person := caller()).log_in(accounts[name]).status_code == 200
        assert person.who() == accounts[name]["email"]
    assert caller().log_in(accounts["deactivated"]).status_code == 401
    assert caller().log_in(accounts["owner"], password=accounts["viewer"]["password"]).status_code == 401


def test_a_second_factor_is_still_asked_for_and_its_codes_work_once(recording, instance, caller, accounts):
    factor = recording.facts["second_factor"]

    def status(code):
        return caller().log_in(accounts["guarded"], code=code).status_code

    with instance.same_clock():
        code = totp(factor["key"])
    assert [status(code), status(code)] == [200, 401]
    assert [status(None), status(factor["used"])] == [401, 401]
    assert [status(factor["unused"][0]), status(factor["unused"][0])] == [200, 401]


def test_an_identity_at_the_provider_opens_the_same_account(recording, instance, ids):
    with SameProvider() as provider, instance.beside(**provider.env) as web, Caller(web) as person:
        provider.claims = recording.facts["identity"] | {"email": "since-changed@example.com"}
        provider.log_in(person)
        assert person.get("/api/user")["user"]["id"] == ids["federated"]


def test_a_login_can_still_write_and_post_a_form_that_was_open_and_then_ends(caller, accounts):
    person = caller("guarded")
    assert person.cookies.keys() >= {"sessionid", "csrftoken"}
    assert person.send("PATCH", "/api/user", json={"name": "Still here"}).status_code == 200
    form = {"csrfmiddlewaretoken": person.cookies["csrftoken"]}
    assert person.send("POST", "/accounts/logout/", data=form).status_code == 302
    assert person.who() is None


def test_each_key_has_the_scope_that_it_had(instance, caller, ids):
    expected = {"owner": 201, "teammate": 201, "viewer": 403, "reader": 403, "outsider": 404}
    expected |= dict.fromkeys(("expired_key", "revoked_key", "deactivated_key"), 401)
    page = {"workspace_id": ids["workspace"], "title": "By a script"}
    assert {
        name: caller(name).send("POST", "/api/v1/pages", json=page).status_code for name in expected
    } == expected


def test_invitations_that_were_pending_admit_their_holders(caller, ids):
    def newcomer(name):
        account = {"name": name, "email": f"{name}@example.com", "password": "a new password"}
        (person := caller()).post("/api/auth/register", account)
        return person

    def accept(person, token):
        return person.send("POST", "/api/invitations/accept", json={"token": ids[token]})

    passer_by = newcomer("passer-by")
    assert accept(passer_by, "invitation").is_client_error
    assert accept(passer_by, "open_invitation").json()["workspace"]["role"] == "viewer"
    assert accept(newcomer("invited"), "invitation").json()["workspace"]["role"] == "editor"
    assert accept(newcomer("slow"), "expired_invitation").status_code == 410
    (guest := newcomer("guest")).browse("GET", f"/project-invitation/{ids['project_invitation']}")
    assert [project["id"] for project in guest.get("/api/projects")] == [ids["project"]]
    assert 'value="new@example.com"' in caller().text_of(ids["sign_up_link"])


def test_shares_keep_their_passwords_and_what_they_allow(recording, caller, ids):
    password = recording.facts["share_password"]
    visitor, locked = caller(), f"/share/{ids['locked_share']}"
    assert visitor.submit(locked, password="wrong").status_code == 401
    assert visitor.submit(locked, password=password).status_code == 302
    assert "xlockedx" in visitor.text_of(locked)
    change = {"content": doc("Signed again")}
    assert visitor.send("PATCH", f"/api/public/{ids['share']}", json=change).status_code == 403
    visitor.patch(f"/api/public/{ids['editable_share']}", change)
    assert lines(caller("owner").get(f"/api/pages/{ids['editable']}")["page"]["content"]) == ["Signed again"]


def test_a_page_merges_from_an_old_revision_and_gives_back_each_old_version(recording, caller, ids):
    owner, page = caller("owner"), f"/api/pages/{ids['history']}"
    edit = {
        "baseRevision": recording.facts["base_revision"],
        "content": doc("Opening line", "Closing line, too"),
    }
    assert lines(owner.patch(page, edit)["page"]["content"]) == [
        "Opening line, reworded",
        "Closing line, too",
    ]
    versions = released(recording, f"{page}/versions")["versions"]
    assert len(versions) >= 4
    for version in versions:
        owner.post(f"{page}/versions/{version['id']}/restore")
        restored = owner.get(page)["page"]
        assert (restored["title"], restored["content"]) == (version["title"], version["content"])


def test_a_document_takes_its_old_etag_and_gives_back_each_old_revision(recording, caller, ids):
    owner, document = caller("owner"), f"/api/documents/{ids['document']}"
    etag = {"If-Match": recording.replies["owner"][document]["headers"]["ETag"]}
    for status in (200, 412):
        assert owner.send("PATCH", document, json={"content": "New"}, headers=etag).status_code == status
    revisions = released(recording, f"{document}/revisions")["revisions"]
    assert len(revisions) >= 4
    for address in (f"{document}/revisions/{revision['id']}" for revision in revisions):
        owner.post(f"{address}/restore")
        assert owner.get(document)["content"] == released(recording, f"{address}?version=2")["content"]
    first_draft = f"{document}?version=1"
    assert owner.get(first_draft)["content"] == released(recording, first_draft)["content"]


def test_an_editor_that_was_open_goes_on_beside_a_new_one(recording, caller, ids):
    owner, page = caller("owner"), f"/api/pages/{ids['coedited']}"
    Typist(owner, ids["coedited"], recording.facts["open_editor"]).sync("Typed during the upgrade")
    teammate = Typist(caller("teammate"), ids["coedited"])
    with teammate.connect() as connection:
        teammate.send(connection, "Typed after it", flush=True)
    before = lines(released(recording, page)["page"]["content"])
    after = lines(owner.get(page)["page"]["content"])
    assert sorted(after) == sorted([*before, "Typed during the upgrade", "Typed after it"])


def test_pages_keep_every_node_through_an_edit(recording, caller, ids):
    owner = caller("owner")
    for name in ("page", "unknown_nodes"):
        Typist(owner, ids[name]).sync("One more line")
        before = released(recording, f"/api/pages/{ids[name]}")["page"]["content"]["content"]
        *kept, added = owner.get(f"/api/pages/{ids[name]}")["page"]["content"]["content"]
        assert (kept, added) == (before, doc("One more line")["content"][0])


def test_what_was_in_the_trash_comes_back(caller, ids):
    owner = caller("owner")
    owner.post(f"/api/pages/{ids['trashed']}/restore")
    assert owner.get(f"/api/pages/{ids['trashed_child']}")["page"]["parentId"] == ids["trashed"]
    assert owner.get("/api/search?q=xtrashedchildx")["results"][0]["id"] == ids["trashed_child"]
    table = f"/api/lists/{ids['trashed_list']}"
    owner.post(f"{table}/restore")
    owner.post(f"{table}/data", {"data": {"name": "Added"}})
    assert [row["rowData"] for row in owner.get(f"{table}/data")["rows"]] == [
        {"name": "Binned"},
        {"name": "Added"},
    ]


def test_a_mounted_root_keeps_its_grants_and_its_links_follow_a_move(instance, caller, ids):
    move = {"source": "shelf/readme.md", "destination": "shelf/photos/readme.md"}
    assert caller("viewer").send("POST", "/api/files/move", json=move).json()["error"]["code"] == "read_only"
    task = (teammate := caller("teammate")).post("/api/files/move", move)["task_id"]
    wait_for(lambda: teammate.get(f"/api/tasks/{task}")["status"] == "completed")
    assert (instance.shelf / "photos/readme.md").exists()
    link = f"/file/{ids['shelf_link']}"
    wait_for(
        lambda: teammate.send("GET", link).headers.get("Location") == "/files/shelf/photos?show=readme.md"
    )


def test_a_safety_copy_restores(caller, ids):
    outsider = caller("outsider")
    outsider.call("DELETE", f"/api/pages/{ids['outsider_page']}?permanent=true")
    outsider.post(f"/api/restore/safety-copies/{ids['safety_copy']}/restore")
    assert lines(outsider.get(f"/api/pages/{ids['outsider_page']}")["page"]["content"]) == [
        "hush xoutsiderdiaryx"
    ]


def test_the_audit_log_has_every_record(recording, caller):
    listing = caller("auditor").text_of("/admin/audit/record/?all=")
    for number, *shown in recording.facts["audit"]:
        row = listing.partition(f"/admin/audit/record/{number}/change/")[2].partition("</tr>")[0]
        assert all(part in row for part in shown), shown


def test_verify_finds_the_data_sound(instance):
    assert "sound" in instance.manage("verify")

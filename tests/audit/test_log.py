import io
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from apps.accounts.models import User
from apps.audit.models import Record
from apps.audit.tasks import clear_old_records
from tests.support.lists import Table, folder
from tests.support.people import ok
from tests.support.signing_in import logged


@pytest.fixture
def operator(db):
    (client := Client()).force_login(User.objects.create_superuser("operator@example.com"))
    return client


def whole_log():
    return str(list(Record.objects.values()))


def test_logins_and_password_changes_are_recorded_without_what_was_typed(db, anonymous, client):
    account = {"email": "writer@example.com", "password": "secret 1"}
    ok(anonymous.post("/api/auth/register", {"name": "W", **account}))
    ok(anonymous.post("/api/auth/logout"))
    ok(anonymous.post("/api/auth/login", {**account, "password": "secret 2"}), 401)
    ok(anonymous.post("/api/auth/login", {"email": "secret 1", "password": "x"}), 401)
    client.post("/accounts/login/", {"login": account["email"], **account}, REMOTE_ADDR="192.0.2.7")
    change = {"oldpassword": "secret 1", "password1": "secret 3", "password2": "secret 3"}
    client.post("/accounts/password/change/", change)
    client.post("/accounts/logout/")
    assert logged("action", "subject", "via") == [
        ("login.succeeded", account["email"], "login"),
        ("logout", account["email"], "login"),
        ("login.failed", account["email"], "visitor"),
        ("login.failed", "(no such account)", "visitor"),
        ("login.succeeded", account["email"], "login"),
        ("password.changed", account["email"], "login"),
        ("logout", account["email"], "login"),
    ]
    assert logged("details", "address", action="login.succeeded") == [
        ({"method": "signup"}, "127.0.0.1"),
        ({"method": "password"}, "192.0.2.7"),
    ]
    assert "secret" not in whole_log()


def test_keys_and_shares_are_recorded_without_their_secrets(owner):
    made, page = ok(owner.post("/api/api-keys", {"name": "Nightly"})), owner.page("Plan")
    token = owner.share(page, password="open sesame")
    ok(owner.post(f"/api/pages/{page}/share", {"allowEditing": True}, authorization=f"Bearer {made['key']}"))
    for _ in range(2):
        ok(owner.delete(f"/api/pages/{page}/share"))
    ok(owner.delete(f"/api/api-keys/{made['apiKey']['id']}"))
    assert logged("action", "subject", "via", "api_key") == [
        ("key.created", "Nightly", "login", ""),
        ("share.created", "Plan", "login", ""),
        ("share.changed", "Plan", "key", f"Nightly ({made['apiKey']['id']})"),
        ("share.removed", "Plan", "login", ""),
        ("key.revoked", "Nightly", "login", ""),
    ]
    assert not [each for each in (made["key"], token, "sesame", "argon2") if each in whole_log()]


def test_pages_and_lists_are_recorded_when_restored_or_deleted_for_good(owner, viewer):
    page, table = owner.page("Plan"), Table(owner, title="Costs")
    owner.page("Child", page)
    url = f"/api/pages/{page}"
    ok(owner.post(f"{url}/versions/{ok(owner.post(f'{url}/versions'))['version']['id']}/restore"))
    ok(viewer.delete(f"{url}?permanent=true"), 403)
    for each in (url, table.url):
        ok(owner.delete(each))
        ok(owner.post(f"{each}/restore"))
        ok(owner.delete(f"{each}?permanent=true"))
    ok(owner.delete(f"/api/folders/{folder(owner, 'Work')}"))
    ok(owner.post("/api/pages/empty-trash"))
    assert logged("action", "subject") == [
        ("page.version_restored", "Plan"),
        ("page.restored", "Plan"),
        ("page.deleted", "Plan"),
        ("list.restored", "Costs"),
        ("list.deleted", "Costs"),
        ("list_folder.deleted", "Work"),
        ("trash.emptied", owner.workspace.name),
    ]
    assert logged("details", action="page.deleted") == [{"id": page, "pages": 2}]


def test_deletes_and_restores_in_a_project_are_recorded(owner, project):
    document = f"/api/documents/{project.document('Aria', 'text')['id']}"
    revision = ok(owner.get(f"{document}/revisions"))["revisions"][0]["id"]
    ok(owner.post(f"{document}/revisions/{revision}/restore"))
    versions = f"/api{project.versioned}/versions"
    for url in (
        document,
        f"/api/folders/{project.folder('Empty')['id']}",
        f"{versions}/1/folders/{project.folder('Full')['id']}",
    ):
        assert owner.delete(url).status_code == 204
    for url in (f"{versions}/{project.branch()}", project.url):
        assert owner.delete(url).status_code == 204
    assert [row for row in logged("action", "subject") if row[0].endswith(("deleted", "restored"))] == [
        ("document.restored", "Aria"),
        ("document.deleted", "Aria"),
        ("folder.deleted", "Empty"),
        ("folder.deleted", "Full"),
        ("version.deleted", "Novel"),
        ("project.deleted", "Novel"),
    ]


def test_files_roots_and_backups_are_recorded(owner, files, tmp_path):
    ok(files.upload("one", "a"), 201)
    files.start("delete", path="one/a")
    (path := tmp_path / "granted").mkdir()
    call_command("addroot", "granted", str(path), user=owner.user.email, stdout=io.StringIO())
    ok(owner.post("/api/restore", owner.get("/api/backup").getvalue()))
    assert logged("subject", action="files.delete_requested") == ["one/a"]
    assert logged("action", "via")[-3:] == [
        ("root.granted", "server"),
        ("backup.downloaded", "login"),
        ("backup.restored", "login"),
    ]


def test_what_an_operator_does_in_the_admin_is_put_down_to_them(operator, owner):
    key = ok(owner.post("/api/api-keys", {"name": "Nightly"}))["apiKey"]["id"]
    operator.post(f"/admin/pages/page/{owner.page('Plan')}/delete/", {"post": "yes"})
    operator.post(f"/admin/apikeys/apikey/{key}/delete/", {"post": "yes"})
    password = {"password1": "brand new", "password2": "brand new", "usable_password": "true"}
    operator.post(f"/admin/accounts/user/{owner.user.pk}/password/", password)
    assert logged("action", "actor_email", "via")[1:] == [
        (action, "operator@example.com", "admin")
        for action in ("page.deleted", "key.revoked", "password.changed")
    ]


def test_the_log_can_be_searched_and_filtered_but_not_changed(operator, owner):
    owner.share(page := owner.page("Plan"))
    log, row = "/admin/audit/record/", Record.objects.get().pk
    for query, count in ((f"q={page}", 1), ("q=owner@", 1), ("q=absent", 0), ("via__exact=key", 0)):
        assert operator.get(f"{log}?{query}").context["cl"].result_count == count
    for url in ("add/", f"{row}/change/", f"{row}/delete/"):
        assert operator.post(log + url, {"post": "yes"}).status_code == 403
    operator.post(log, {"action": "delete_selected", "_selected_action": row, "post": "yes"})
    assert logged("action") == ["share.created"]


def test_old_records_go(db, settings):
    for days in (settings.AUDIT_DAYS - 1, settings.AUDIT_DAYS + 1):
        Record.objects.create(action=str(days), created_at=timezone.now() - timedelta(days=days))
    clear_old_records()
    assert logged("action") == ["364"]

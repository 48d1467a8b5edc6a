import pytest
from django.apps import apps
from django.contrib import admin
from django.urls import reverse

from apps.accounts.models import User
from apps.apikeys.models import ApiKey
from apps.attachments.models import PersonalLink
from apps.core.models import Event
from apps.filetasks.models import Batch, FileTask, StorageRoot
from apps.links.models import Link
from apps.mail.services import queue_mail
from apps.pages.models import Page
from apps.pages.services.repair import tree_problems
from apps.schedule.services import record_success
from apps.sharing.models import Invitation
from apps.trash.models import Item
from tests.support.access import group
from tests.support.lists import Table, column
from tests.support.people import Api, ok

MODELS = [model for model in apps.get_models() if model.__module__.startswith("apps.")]


@pytest.fixture
def operator(client, db):
    client.force_login(User.objects.create_superuser("operator@example.com", "operator's password"))
    return client


@pytest.fixture
def secrets(owner, operator, things, files):
    """Makes a row of every model, and returns what no admin screen may show."""
    owner.share(things["page"], password="open sesame")
    ok(files.upload("one", "a"), 201)
    ok(files.post("link", path="one/a"))
    ok(files.upload("one", "b"), 201)
    files.do("delete", path="one/b", trash=True)
    table = Table(owner, rows=[{"name": "a"}], description=f"/api/attachments/{things['attachment']}")
    ok(owner.delete(f"{table.url}/data/{table.rows()[0]['id']}"))
    ok(Table(owner, column("kind", "select", "Rope")).reshape(column("name")))
    PersonalLink.objects.create(user=owner.user, attachment_id=things["attachment"], kind="page", key="any")
    Batch.objects.create(task_id=files.start("delete", path="one/a"), steps=[], bytes_before=0)
    ok(owner.post(f"/api/pages/{things['page']}/sync"))
    ok(owner.patch(f"/api/pages/{things['page']}", {"title": "Shared"}))
    Event.objects.create(topic="any", data={})
    queue_mail(to="someone@example.com", subject="Reset", body="a link that resets a password")
    record_success("any")
    owner.delete(f"/api/documents/{things['document']}")
    Item.objects.create(type="any", key="any", thing=f"/page/{things['page']}")
    group(owner.workspace, "Everyone", owner)
    owner.page(private=True)
    owner.comment(things["page"], f"/api/attachments/{things['attachment']}")
    ok(owner.put("/api/following", {"thing": f"/page/{things['page']}", "following": False}))
    ok(owner.patch("/api/notifications/settings", {"mail": False}))
    hashes = (User.objects.get(is_staff=True).password, Link.objects.get().password_hash)
    return [
        ApiKey.objects.get().digest,
        *Invitation.objects.values_list("token", flat=True),
        things["share"],
        "a link that resets a password",
        *(each.split("$")[-1][:6] for each in hashes),
    ]


def admin_url(model, action, *args):
    return reverse(f"admin:{model._meta.app_label}_{model._meta.model_name}_{action}", args=args)


def test_every_model_can_be_listed_searched_and_opened_without_showing_secrets(operator, owner, secrets):
    for model in MODELS:
        assert admin.site.get_model_admin(model).search_fields, model
        listing = admin_url(model, "changelist")
        rows = [admin_url(model, "change", row.pk) for row in model.objects.all()]
        assert rows, model
        for url in (listing, f"{listing}?q=owner", *rows):
            response = operator.get(url)
            assert response.status_code == 200, url
            assert not [secret for secret in secrets if secret in response.text], url
        assert owner.get(listing).status_code == 302, model


def test_pages_cannot_be_edited_but_can_be_trashed_restored_and_deleted(operator, owner):
    parent = owner.page("Parent")
    owner.page("Child", parent)
    assert operator.post(admin_url(Page, "change", parent), {"depth": 7}).status_code == 403
    for action, titles in (("move_to_trash", []), ("restore", ["Child", "Parent"])):
        operator.post(admin_url(Page, "changelist"), {"action": action, "_selected_action": [parent]})
        assert owner.titles() == titles
    assert not list(tree_problems())
    operator.post(admin_url(Page, "delete", parent), {"post": "yes"})
    assert not Page.objects.exists()


def test_the_last_owner_of_a_team_is_deleted_only_with_the_rest_of_it(operator, owner, teammate):
    refused = operator.post(admin_url(User, "delete", owner.user.pk), {"post": "yes"})
    assert "Give it another owner first" in refused.text
    both = [owner.user.pk, teammate.user.pk]
    assert User.objects.filter(pk__in=both).count() == 2
    chosen = {"action": "delete_selected", "_selected_action": both, "post": "yes"}
    operator.post(admin_url(User, "changelist"), chosen)
    assert not User.objects.filter(pk__in=both).exists()


def test_an_account_made_in_the_admin_can_log_in(operator):
    operator.post(
        admin_url(User, "add"), {"email": "Made@example.com", "password1": "123456", "password2": "123456"}
    )
    ok(Api().post("/api/auth/login", {"email": "made@example.com", "password": "123456"}))


def test_a_root_is_checked_and_a_task_can_be_cancelled_but_not_deleted(operator, files):
    form = {"alias": "new", "path": "relative", "grants-TOTAL_FORMS": 0, "grants-INITIAL_FORMS": 0}
    assert "not the absolute path" in operator.post(admin_url(StorageRoot, "add"), form).text
    ok(files.upload("one", "a"), 201)
    task = files.start("delete", path="one/a")
    assert operator.post(admin_url(FileTask, "delete", task), {"post": "yes"}).status_code == 403
    operator.post(admin_url(FileTask, "changelist"), {"action": "cancel_tasks", "_selected_action": [task]})
    assert files.task(task)["status"] == "cancelled"

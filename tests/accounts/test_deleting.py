import html
import os
import re

import pytest
from django.apps import apps
from django.conf import settings
from django.contrib.auth.models import Permission
from django.db import models, transaction
from django.test import Client
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from apps.accounts import tasks
from apps.accounts.models import User
from apps.backups.safety import keep_copy
from apps.core.roles import Role
from apps.filetasks.models import FileLink, StorageRoot
from apps.imports.models import Import
from apps.pages.models import Page
from apps.projects.models import Project
from apps.search.models import Entry
from apps.sharing.models import Invitation
from apps.things.models import Grant
from apps.workspaces.models import Membership, Workspace
from tests.support.access import grant, group
from tests.support.lists import Table
from tests.support.people import Person, ok
from tests.support.signing_in import logged


@pytest.fixture
def operator(client, db):
    client.force_login(User.objects.create_superuser("operator@example.com"))
    return client


def address(person):
    return f"/admin/accounts/user/{person.user.pk}/delete/"


def delete(operator, *people, **form):
    if len(people) == 1:
        return operator.post(address(people[0]), {"post": "yes", **form})
    chosen = {"action": "delete_selected", "_selected_action": [each.user.pk for each in people]}
    return operator.post("/admin/accounts/user/", {**chosen, "post": "yes", **form})


def words(response):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", response.text)).split())


def exists(person):
    return User.objects.filter(pk=person.user.pk).exists()


def home_of(person):
    (home := settings.DATA_DIR / "homes" / person.user.pk).mkdir(parents=True, exist_ok=True)
    return home


def test_a_project_passes_to_its_second_owner_with_everyones_words(operator, owner, outsider, project):
    theirs = project.add(outsider, Role.OWNER)
    project.document("One", "The maker's")
    theirs.document("Two", "The other's", folder_id=project.folder("Part")["id"])
    said = words(operator.get(address(owner)))
    assert delete(operator, owner).status_code == 302
    assert ok(outsider.get("/api/projects"))
    assert theirs.texts() == {"One": "The maker's", "Part/Two": "The other's"}
    assert "Project “Novel”, with 2 documents, passes to outsider@example.com." in said
    assert (exists(owner), Project.objects.get().owner) == (False, outsider.user)
    [notice] = ok(outsider.get("/api/notifications"))["notifications"]
    assert (notice["title"], notice["linkUrl"]) == (
        "The project “Novel” has passed to you",
        f"/project/{project.id}",
    )
    assert logged("action", "actor_email", action="project") == [
        ("project.handed_over", "operator@example.com")
    ]
    assert ok(outsider.get("/api/search?q=maker"))["total"] == 1


@pytest.mark.parametrize("name", ["Novel", "n" * 255])
def test_an_heir_who_has_a_project_of_that_name_keeps_both(operator, owner, teammate, outsider, name):
    outsider.project(name)
    for maker in (owner, teammate):
        maker.project(name).add(outsider, Role.OWNER)
    assert f"would get this one as “{name[:251]} (2)”" in words(operator.get(address(teammate)))
    delete(operator, owner, teammate)
    names = {each["name"] for each in ok(outsider.get("/api/projects"))}
    assert names == {name, f"{name[:251]} (2)", f"{name[:251]} (3)"}


def test_where_only_members_are_left_the_operator_names_an_owner(operator, owner, teammate, viewer, project):
    page = owner.page("Plan")
    owner.comment(page, "Mind the gap")
    picture = owner.attach(page)
    project.add(viewer, Role.VIEWER)
    heirs = {f"workspace-{owner.workspace.pk}": teammate.user.pk, f"project-{project.id}": viewer.user.pk}
    assert re.findall(r'<select name="([^"]+)"', operator.get(address(owner)).text) == list(heirs)
    for wrong in ("", teammate.user.pk, owner.user.pk):
        refusal = delete(operator, owner, **{**heirs, f"project-{project.id}": wrong})
        assert "“Novel” has other members. Give it another owner first" in words(refusal)
    assert (exists(owner), teammate.user.memberships.get().role) == (True, "editor")
    delete(operator, owner, **heirs)
    assert (exists(owner), teammate.user.memberships.get().role) == (False, "owner")
    assert ok(viewer.get(f"{project.url}/members")) == [
        {"email": "viewer@example.com", "role": "owner", "status": "active"}
    ]
    [thread] = ok(teammate.get(f"/api/pages/{page}/comments"))["threads"]
    assert [(each["body"], each["author"]) for each in thread["comments"]] == [("Mind the gap", None)]
    assert teammate.get(picture).status_code == 200


def test_what_only_it_could_open_is_counted_first_and_then_deleted(operator, owner, outsider, anonymous):
    page, kept = owner.page("Diary"), outsider.page("Kept")
    owner.attach(page)
    owner.comment(page, "Dear me")
    link = f"/api/public/{owner.share(page, allowEditing=True)}"
    owner.project().document("One", "Words")
    Table(owner, rows=[{"name": "a"}, {"name": "b"}])
    (home_of(owner) / "notes.txt").write_text("12345")
    ok(owner.post("/api/files/link", {"path": "home/notes.txt"}))
    copy, others_home = keep_copy(actor=owner.user), home_of(outsider)
    said = words(operator.get(address(owner)))
    delete(operator, owner)
    assert (anonymous.get(link).status_code, anonymous.patch(link, {"title": "x"}).status_code) == (404, 404)
    assert list(Page.objects.values_list("pk", flat=True)) == [kept]
    assert "“Owner's Workspace”, with 1 page, 1 attachment, 1 share link, 1 comment." in said
    assert "Project “Novel”, with 1 document." in said
    assert "with 1 list, 2 list rows, 1 file in its home (5 bytes), 1 safety copy." in said
    tasks.clear_deleted_accounts()
    assert list(Entry.objects.values_list("key", flat=True)) == [kept]
    assert [path.exists() for path in (others_home.with_name(owner.user.pk), copy.path)] == [False, False]
    assert others_home.exists()
    assert not FileLink.objects.exists()
    assert logged("action")[-3:] == ["workspace.deleted", "project.deleted", "account.deleted"]


def test_a_home_goes_however_deep_or_locked_but_not_where_its_links_lead(operator, owner, tmp_path):
    (tmp_path / "outside.txt").write_text("Kept")
    home = home_of(owner)
    (deep := home.joinpath(*"a" * 30)).mkdir(parents=True)
    (deep / "link").symlink_to(tmp_path)
    deep.chmod(0o500)
    delete(operator, owner)
    tasks.clear_deleted_accounts()
    assert (home.exists(), (tmp_path / "outside.txt").read_text()) == (False, "Kept")


def test_a_home_stays_if_others_can_enter_it_or_nobody_asked(operator, owner, outsider, teammate):
    (shared := home_of(outsider) / "shared").mkdir()
    StorageRoot.objects.create(alias="team", path=str(shared.resolve()))
    unasked, living = home_of(teammate), home_of(owner)
    assert "as the root “team” leads into it" in words(operator.get(address(outsider)))
    delete(operator, outsider)
    teammate.user.delete()
    with transaction.atomic():
        delete(operator, owner)
        transaction.set_rollback(True)
    tasks.clear_deleted_accounts()
    assert [path.exists() for path in (shared, unasked, living)] == [True] * 3
    os.utime(mark := settings.DATA_DIR / "deleted-accounts" / owner.user.pk, (0, 0))
    tasks.clear_deleted_accounts()
    assert (mark.exists(), living.exists()) == (False, True)


def test_ways_back_into_a_team_close_and_its_share_links_stay(operator, owner, anonymous, project):
    leaver = Person("leaver", joins=owner.workspace, role=Role.OWNER)
    project.add(leaver, Role.OWNER)
    link, url = leaver.share(leaver.page()), f"/api/workspaces/{owner.workspace.pk}/invitations"
    for person in (owner, leaver):
        invitation = {"role": "owner", "email": f"friend-of-{person.user.email}"}
        ok(person.post(url, invitation))
        ok(person.post(f"{project.url}/members", invitation), 201)
    ok(owner.post(url, {"role": "editor"}))
    said = words(operator.get(address(leaver)))
    for note in ("2 invitations to workspaces", "1 invitation to projects", "Keeps 1 share link"):
        assert note in said
    delete(operator, leaver)
    left = Invitation.objects.all()
    assert [each.email for each in left] == ["friend-of-owner@example.com"] * 2
    ok(anonymous.get(f"/api/public/{link}"))


def test_nothing_goes_that_the_operator_was_not_shown(operator, owner, outsider, project):
    project.add(outsider, Role.OWNER)
    seen = re.search(r'name="seen" value="(\w+)"', operator.get(address(owner)).text)[1]
    assert outsider.delete(f"{project.url}/members/outsider@example.com").status_code == 204
    again = delete(operator, owner, seen=seen)
    assert "Members have changed" in again.text
    assert exists(owner)
    delete(operator, owner, seen=re.search(r'name="seen" value="(\w+)"', again.text)[1])
    assert not exists(owner)


def test_unfinished_work_must_end_first(operator, owner, files):
    ok(files.upload("one", "a"), 201)
    files.start("delete", path="one/a")
    Import.objects.create(owner=owner.user, workspace=owner.workspace, filename="notes.zip")
    said = words(delete(operator, owner))
    assert "has a file task running" in said
    assert "is importing notes.zip" in said
    assert exists(owner)


def test_staff_need_the_right_to_delete_each_kind_that_goes(owner):
    owner.page()
    assert delete(Client(), owner).status_code == 302
    clerk = User.objects.create_user("clerk@example.com", is_staff=True)
    (client := Client()).force_login(clerk)
    assert delete(client, owner).status_code == 403
    clerk.user_permissions.set(Permission.objects.filter(codename="delete_user"))
    assert "may not delete pages, workspaces" in words(delete(client, owner))
    assert exists(owner)


def test_an_operators_edits_outlast_their_account(operator, owner):
    colleague = Person("colleague")
    User.objects.filter(pk=colleague.user.pk).update(is_staff=True, is_superuser=True)
    (client := Client()).force_login(colleague.user)
    client.post(
        f"/admin/accounts/user/{owner.user.pk}/change/", {"email": owner.user.email, "is_active": "on"}
    )
    delete(operator, colleague)
    assert logged("actor_email", "subject", action="admin") == [
        ("colleague@example.com", "owner@example.com")
    ]


@pytest.mark.parametrize("kind", ["workspaces/workspace", "projects/project"])
def test_deleting_a_whole_workspace_or_project_says_who_loses_what(operator, owner, teammate, project, kind):
    owner.page()
    project.add(teammate, Role.EDITOR).document("One", "Words")
    model, pk = (Project, project.id) if "project" in kind else (Workspace, owner.workspace.pk)
    counted = "1 document" if model is Project else "1 page"
    said = words(operator.get(f"/admin/{kind}/{pk}/delete/"))
    assert f"with {counted}. It has 2 members: owner@example.com, teammate@example.com." in said
    operator.post(f"/admin/{kind}/", {"action": "delete_selected", "_selected_action": pk, "post": "yes"})
    assert not model.objects.exists()
    assert logged("action") == [f"{model._meta.model_name}.deleted"]


def test_the_admin_changes_a_projects_members_but_not_its_maker(operator, owner, teammate, project):
    project.add(teammate, Role.EDITOR)
    maker, other = (f"/admin/things/grant/{each.pk}" for each in Grant.objects.order_by("created_at"))
    for url in (maker, other):
        operator.post(f"{url}/change/", {"role": "viewer"})
        operator.post(f"{url}/delete/", {"post": "yes"})
    assert list(Grant.objects.values_list("user", "role")) == [(owner.user.pk, "owner")]
    assert logged("action") == ["member.role_changed", "member.removed"]


def test_removal_in_the_admin_closes_open_links_and_leaves_an_active_owner(operator, owner, teammate):
    def save(**second):
        form = {"name": "x", "memberships-TOTAL_FORMS": 2, "memberships-INITIAL_FORMS": 2}
        first = {"role": "editor" if second.get("role") == "owner" else "owner"}
        for at, (person, given_) in enumerate([(owner, first), (teammate, second)]):
            row = {"id": person.user.memberships.get().pk, "user": person.user.pk, **given_}
            form |= {f"memberships-{at}-{name}": value for name, value in row.items()}
        return operator.post(f"/admin/workspaces/workspace/{owner.workspace.pk}/change/", form)

    ok(owner.post(f"/api/workspaces/{owner.workspace.pk}/invitations", {"role": "editor"}))
    User.objects.filter(pk=teammate.user.pk).update(is_active=False)
    assert "whose account is not blocked" in save(role="owner").text
    save(role="editor", DELETE="on")
    assert (owner.workspace.memberships.count(), Invitation.objects.count()) == (1, 0)


def test_whatever_goes_with_an_account_is_its_own_or_is_planned_for():
    """A model that others can open must not be added here without a planner in its app's `on_delete`."""
    cascading = {
        model._meta.label
        for model in apps.get_models()
        for field in model._meta.fields
        if field.related_model is User and field.remote_field.on_delete is models.CASCADE
    }
    logins = {"account.EmailAddress", "apikeys.ApiKey", "mfa.Authenticator", "socialaccount.SocialAccount"}
    private = {"lists.ListFolder", "notifications.Notification", "notifications.Preferences"}
    marks = {"attachments.PersonalLink", "comments.Following", "home.Favorite", "home.RecentView"}
    assert cascading - logins - private - marks == {
        "admin.LogEntry",
        "filetasks.FileTask",
        "imports.Import",
        "lists.List",
        "projects.Project",
        "sharing.AccessRequest",
        "sharing.Invitation",
        "things.Grant",
        "workspaces.Membership",
    }


MEMBER = st.fixed_dictionaries(
    {"role": st.sampled_from(Role.values), "goes": st.booleans(), "active": st.booleans()}
)


@hypothesis_settings(max_examples=30)
@given(team=st.lists(MEMBER, min_size=1, max_size=4).filter(lambda team: any(each["goes"] for each in team)))
def test_a_team_keeps_its_things_and_an_owner_while_anyone_is_left(operator, team):
    with transaction.atomic():
        people = [maker := Person("maker")]
        project = maker.project()
        for number, member in enumerate(team[1:]):
            people.append(Person(f"member{number}", joins=maker.workspace, role=member["role"]))
            project.add(people[-1], member["role"])
        going, staying = [], []
        for person, member in zip(people, team, strict=True):
            User.objects.filter(pk=person.user.pk).update(is_active=member["active"])
            (going if member["goes"] else staying).append(person)
        owners = set(Membership.objects.filter(role=Role.OWNER).values_list("user", flat=True))
        named = staying[-1].user.pk if staying else ""
        delete(operator, *going, **{f"workspace-{maker.workspace.pk}": named, f"project-{project.id}": named})
        assert not any(map(exists, going))
        assert Workspace.objects.count() == Project.objects.count() == bool(staying)
        for model in (Membership, Grant):
            assert set(model.objects.values_list("user", flat=True)) == {each.user.pk for each in staying}
            now = set(model.objects.filter(role=Role.OWNER).values_list("user", flat=True))
            assert now <= owners | {named}
            assert bool(now) == bool(staying)
        assert all(
            Grant.objects.get(thing=each.address, user=each.owner).role == Role.OWNER
            for each in Project.objects.all()
        )
        transaction.set_rollback(True)


def test_a_project_shared_only_with_a_group_passes_to_one_of_its_people(operator, owner, teammate, project):
    grant(f"/project/{project.id}", "viewer", group(owner.workspace, "Readers", teammate))
    teammate.user.memberships.update(role=Role.OWNER)
    delete(operator, owner)
    assert exists(owner)
    delete(operator, owner, **{f"project-{project.id}": teammate.user.pk})
    assert (exists(owner), Project.objects.get().owner) == (False, teammate.user)

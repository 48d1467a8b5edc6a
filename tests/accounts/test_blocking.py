"""What stops while an account is not active, and comes back with it."""

from urllib.parse import urlsplit

from django.test import Client

from apps.accounts.models import User
from apps.core.events.rights import lapsed
from apps.core.roles import Role
from apps.projects.models import Project
from apps.sharing.models import Invitation
from apps.things.access import role_right
from tests.support.people import Person, ok, refused


def set_active(person, active):
    User.objects.filter(pk=person.user.pk).update(is_active=active)


def visits(anonymous, token, picture):
    replies = [
        anonymous.get(f"/api/public/{token}"),
        anonymous.patch(f"/api/public/{token}", {"title": "Visited"}),
        anonymous.get(f"/share/{token}"),
        anonymous.get(f"/share/{token}/attachments/{picture.rpartition('/')[2]}"),
    ]
    return {reply.status_code for reply in replies}


def test_links_stop_with_the_last_active_owner_and_return(owner, teammate, anonymous):
    page = owner.page("Plan")
    shared = (owner.share(page, allowEditing=True), owner.attach(page))
    second = Person("second", joins=owner.workspace, role=Role.OWNER)
    set_active(owner, False)
    assert visits(anonymous, *shared) == {200}
    set_active(second, False)
    assert visits(anonymous, *shared) == {404}
    assert "no active owner" in refused(teammate.post(f"/api/pages/{teammate.page()}/share"), 409)
    assert teammate.read(page)["title"] == "Visited"
    set_active(owner, True)
    assert visits(anonymous, *shared) == {200}


def test_a_workspace_without_members_has_no_links_and_keeps_its_pages(owner, outsider, anonymous, client):
    page = owner.page("Plan")
    shared = (owner.share(page, allowEditing=True), owner.attach(page))
    owner.user.delete()
    assert visits(anonymous, *shared) == {404}
    client.force_login(User.objects.create_superuser("operator@example.com"))
    for which in ("none", "inactive"):
        assert list(client.get(f"/admin/workspaces/workspace/?owners={which}").context["cl"].queryset) == [
            owner.workspace
        ]
    form = {"name": "Found", "memberships-TOTAL_FORMS": 1, "memberships-INITIAL_FORMS": 0}
    heir = {"memberships-0-user": outsider.user.pk, "memberships-0-role": "owner"}
    client.post(f"/admin/workspaces/workspace/{owner.workspace.pk}/change/", form | heir)
    assert outsider.read(page)["title"] == "Plan"


def test_a_public_project_closes_to_all_but_its_members(owner, teammate, outsider, project):
    def reads(person):
        right = role_right(person.user, Project.objects.get().address)
        replies = [person.get(url).status_code for url in (project.url, f"/api/documents/{document}")]
        return {*(status == 200 for status in replies), not lapsed({right})}

    document = project.document("One", "Words")["id"]
    project.add(teammate, Role.EDITOR)
    ok(owner.patch(project.url, {"visibility": "public"}))
    set_active(owner, False)
    assert (reads(outsider), reads(teammate)) == ({False}, {True})
    set_active(owner, True)
    assert reads(outsider) == {True}
    project.add(Person("second"), Role.OWNER)
    set_active(owner, False)
    assert reads(outsider) == {True}


def test_its_invitations_rest_and_admit_nobody_to_sign_up(owner, project, settings):
    def opens(link):
        signup = Client().get(f"/accounts/signup/?invitation={link.rpartition('/')[2]}")
        return {Client().get(urlsplit(link).path).status_code == 200, "password1" in signup.text}

    settings.REGISTRATION = "invite"
    project.add(second := Person("second", joins=owner.workspace, role=Role.OWNER), Role.OWNER)
    invitation = {"role": "editor", "email": "guest@example.com"}
    links = [
        ok(second.post(f"/api/workspaces/{owner.workspace.pk}/invitations", invitation))["invitation"]["url"],
        ok(second.post(f"{project.url}/members", invitation), 201)["invitation_url"],
    ]
    for active in (False, True):
        set_active(second, active)
        assert [opens(link) for link in links] == [{active}] * 2
    Invitation.objects.filter(thing__startswith="/project/").update(created_by=None)
    assert opens(links[1]) == {True}
    User.objects.update(is_active=False)
    assert opens(links[1]) == {False}

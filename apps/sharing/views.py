from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from apps.accounts.access import actor_of
from apps.core.roles import Role
from apps.core.screens import screen
from apps.mail.services import sends_mail
from apps.sharing import invitations, services, teams
from apps.sharing.groups import groups_of
from apps.things.access import WORKSPACE
from apps.things.kinds import split
from apps.workspaces.access import role_in
from apps.workspaces.context import workspace_on_screen
from apps.workspaces.members import members_of


@screen
def workspace_settings(request: HttpRequest) -> HttpResponse:
    actor, workspace = actor_of(request), workspace_on_screen(request, request.GET.get("workspace"))
    owns = role_in(actor, workspace.pk) == Role.OWNER
    members = list(members_of(workspace.pk))
    owners = [each for each in members if each.role == Role.OWNER]
    context = {
        "workspace": workspace,
        "owns": owns,
        "members": members,
        "only_owner": owners[0] if len(owners) == 1 else None,
        "groups": groups_of(workspace),
        "invitations": invitations.pending(workspace.address) if owns else [],
        "sends_mail": sends_mail(),
    }
    return render(request, "workspaces/settings.html", context)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def invitation(request: HttpRequest, token: str) -> HttpResponse:
    """Opening it changes nothing, because mail scanners and link previews open links too."""
    if request.method != "POST":
        return invitation_screen(request, token)
    if invitations.open_invitation(token)[0].thing.startswith(WORKSPACE):
        return redirect(teams.join(actor=actor_of(request), token=token).workspace)
    return redirect(services.accept(actor=actor_of(request), token=token).url)


def invitation_screen(request: HttpRequest, token: str) -> HttpResponse:
    found, thing = invitations.open_invitation(token)
    signup = reverse("account_signup", query={"invitation": token, "next": request.path})
    context = {
        "place": thing.title,
        "noun": split(found.thing)[0].noun,
        "role": found.role,
        "email": found.email,
        "login_url": reverse("account_login", query={"next": request.path}),
        "signup_url": settings.REGISTRATION != "closed" and signup,
    }
    return render(request, "sharing/invitation.html", context)

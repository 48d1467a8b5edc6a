from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from apps.accounts.access import actor_of
from apps.core.roles import Role
from apps.core.screens import screen
from apps.workspaces import invitations, inviting
from apps.workspaces.access import role_in
from apps.workspaces.context import workspace_on_screen
from apps.workspaces.members import members_of


@screen
def workspace_settings(request: HttpRequest) -> HttpResponse:
    actor, workspace = actor_of(request), workspace_on_screen(request, request.GET.get("workspace"))
    owns = role_in(actor, workspace.pk) == Role.OWNER
    context = {
        "workspace": workspace,
        "owns": owns,
        "members": members_of(workspace.pk),
        "invitations": invitations.invitations_of(actor, workspace) if owns else [],
        "sends_mail": inviting.sends_mail(),
    }
    return render(request, "workspaces/settings.html", context)


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def invitation_screen(request: HttpRequest, token: str) -> HttpResponse:
    """Opening it changes nothing, because mail scanners and link previews open links too."""
    if request.method == "POST":
        joined = invitations.accept(actor=actor_of(request), token=token)
        return redirect(reverse("home", query={"workspace": joined.workspace_id}))
    invitation = invitations.open_invitation(token)
    return inviting.invitation_screen(
        request, token, place=invitation.workspace.name, role=invitation.role, email=invitation.email
    )

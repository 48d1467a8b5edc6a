from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from apps.accounts.access import actor_of
from apps.core.roles import Role
from apps.core.screens import screen
from apps.projects import members
from apps.projects.access import access_project, role_in
from apps.projects.models import Invitation
from apps.things.models import Grant
from apps.workspaces import inviting


@never_cache
@require_safe
def open_invitation(request: HttpRequest, token: str) -> HttpResponse:
    """Opening the link is the acceptance. It needs both the secret and a login with the invited address."""
    if request.user.is_authenticated:
        return redirect(members.accept_invitation(actor=actor_of(request), token=token))
    invitation = members.open_invitation(token)
    return inviting.invitation_screen(
        request, token, place=invitation.project.name, role=invitation.role, email=invitation.email
    )


@screen
def members_screen(request: HttpRequest, id: str) -> HttpResponse:
    actor = actor_of(request)
    project = access_project(actor, id)
    everyone, owns = members.members_of(actor, project), role_in(actor, project) == Role.OWNER
    context = {
        "project": project,
        "owns": owns,
        "members": [each for each in everyone if isinstance(each, Grant)],
        "invitations": [each for each in everyone if owns and isinstance(each, Invitation)],
        "sends_mail": inviting.sends_mail(),
    }
    return render(request, "projects/members.html", context)

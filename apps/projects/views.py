from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from apps.accounts.access import actor_of
from apps.core.errors import NotFound
from apps.core.roles import Role
from apps.core.screens import screen
from apps.projects import members
from apps.projects.access import access_project, role_in
from apps.sharing import invitations, services
from apps.sharing.models import Invitation
from apps.sharing.views import invitation_screen
from apps.things.models import Grant


@never_cache
@require_safe
def open_invitation(request: HttpRequest, token: str) -> HttpResponse:
    """Opening the link is the acceptance. It needs both the secret and a login with the invited address."""
    if not invitations.open_invitation(token)[0].thing.startswith("/project/"):
        raise NotFound("This invitation was used or withdrawn")
    if request.user.is_authenticated:
        return redirect(services.accept(actor=actor_of(request), token=token).url)
    return invitation_screen(request, token)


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
        "sends_mail": invitations.sends_mail(),
    }
    return render(request, "projects/members.html", context)

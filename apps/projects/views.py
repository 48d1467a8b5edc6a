from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from apps.accounts.access import actor_of
from apps.core.errors import NotFound
from apps.core.roles import Role
from apps.core.screens import screen
from apps.projects import members
from apps.projects.access import access_project, role_in
from apps.sharing import invitations, services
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
    """Leads on to the project's Share dialog. Release 0.1.0 answered 200 with the list, so this does too."""
    actor = actor_of(request)
    project = access_project(actor, id)
    owns = role_in(actor, project) == Role.OWNER
    dialog_url = reverse("project", args=[project.pk], query={"share": project.address})
    shown = [each for each in members.members_of(actor, project) if owns or isinstance(each, Grant)]
    context = {"project": project, "members": shown, "dialog_url": dialog_url}
    response = render(request, "projects/members.html", context)
    response["Refresh"] = f"0; url={dialog_url}"
    return response

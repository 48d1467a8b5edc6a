from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from apps.accounts.access import actor_of
from apps.core.errors import NotFound
from apps.core.screens import screen
from apps.projects.access import access_project
from apps.sharing import invitations, services
from apps.sharing.views import invitation_screen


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
    """The members are in the project's Share dialog."""
    project = access_project(actor_of(request), id)
    return redirect(reverse("project", args=[project.pk], query={"share": project.address}))

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from apps.accounts.access import actor_of
from apps.core.screens import screen
from apps.projects.members import accept_invitation


@screen
def open_invitation(request: HttpRequest, token: str) -> HttpResponse:
    """Opening the link is the acceptance. It needs both the secret and a login with the invited address."""
    return redirect(accept_invitation(actor=actor_of(request), token=token))

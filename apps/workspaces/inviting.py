"""What invitations to workspaces and to projects have in common."""

from allauth.account.models import EmailAddress
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.urls import reverse

from apps.accounts.models import User
from apps.core import ratelimit
from apps.core.errors import Forbidden, Gone
from apps.mail.services import queue_mail
from apps.workspaces.models import Expiring


def is_verified(user: User) -> bool:
    return EmailAddress.objects.filter(user=user, email=user.email, verified=True).exists()


def sends_mail() -> bool:
    return settings.EMAIL_BACKEND != "apps.mail.backends.LogBackend"


def mail_newcomer(*, actor: User, to: str, place: str, role: str, url: str, added: bool) -> None:
    """Counted like sign-ups, but for each sender, because anyone can write to any address this way."""
    if not sends_mail():
        return
    ratelimit.count("signup", f"invitations of {actor.pk}")
    context = {"actor": actor, "place": place, "role": role, "url": url, "added": added}
    body = render_to_string("workspaces/invitation_mail.txt", context)
    subject = " ".join(f"Scrivenry: {actor.display_name} invites you to {place}".split())
    queue_mail(to=to, subject=subject, body=body)


def require_unexpired(invitation: Expiring) -> None:
    if invitation.expired:
        raise Gone("This invitation has expired. Ask for another.")


def require_addressee(actor: User, email: str) -> None:
    if email and email != actor.email:
        raise Forbidden("This invitation is for another email address. Log in with that one.")


def invitation_screen(request: HttpRequest, token: str, *, place: str, role: str, email: str) -> HttpResponse:
    signup = reverse("account_signup", query={"invitation": token, "next": request.path})
    context = {
        "place": place,
        "role": role,
        "email": email,
        "login_url": reverse("account_login", query={"next": request.path}),
        "signup_url": settings.REGISTRATION != "closed" and signup,
    }
    return render(request, "workspaces/invitation.html", context)

from allauth.account.stages import LoginStage
from django.http import HttpResponse
from django.shortcuts import redirect

from apps.accounts.second_factor.services import has_second_factor


class CodeStage(LoginStage):
    """Holds a browser's login until a code is given. allauth's own stage would load WebAuthn at any login."""

    key = urlname = "mfa_authenticate"

    def handle(self) -> tuple[HttpResponse | None, bool]:
        return (redirect(self.urlname) if has_second_factor(self.login.user) else None), True

from typing import Any

from allauth.account.stages import LoginStageController
from allauth.mfa.base.internal.flows import post_authentication
from allauth.mfa.totp.views import ActivateTOTPView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.accounts.second_factor.forms import CodeForm
from apps.accounts.second_factor.services import spend_code
from apps.accounts.second_factor.stages import CodeStage


def ask_for_code(request: HttpRequest) -> HttpResponse:
    if not (stage := LoginStageController.enter(request, CodeStage.key)):
        return redirect("account_login")
    form = CodeForm(request.POST if request.method == "POST" else None, user=stage.login.user)
    return stage.exit() if form.is_valid() else render(request, "mfa/authenticate.html", {"form": form})


class Activate(ActivateTOTPView):
    def form_valid(self, form: Any) -> HttpResponse:
        """The first code is spent like any other, and is proof enough to see the recovery codes."""
        response = super().form_valid(form)
        if authenticator := spend_code(self.request.user, form.cleaned_data["code"]):
            post_authentication(self.request, authenticator, reauthenticated=True)
        return response


activate = Activate.as_view()

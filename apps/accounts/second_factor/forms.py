from typing import Any

from allauth.core import context
from django import forms

from apps.accounts.models import User
from apps.accounts.second_factor.services import SecondFactorRequired, check_code


class CodeForm(forms.Form):
    code = forms.CharField(
        max_length=40,
        help_text="From your authenticator app, or one of your recovery codes.",
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric", "autofocus": True}),
    )
    reauthenticates = False

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user

    def clean_code(self) -> str:
        code = self.cleaned_data["code"]
        try:
            check_code(context.request, self.user, code, reauthenticated=self.reauthenticates)
        except SecondFactorRequired as error:
            raise forms.ValidationError(f"{error.message}.") from error
        return code


class ReauthenticateForm(CodeForm):
    reauthenticates = True

    def save(self) -> None:
        """allauth's view calls this. A code is spent in the same step that checks it, so nothing is left."""

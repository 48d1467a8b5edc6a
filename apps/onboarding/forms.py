from typing import Any

from allauth.account import forms as allauth_forms
from allauth.core import context
from allauth.core.exceptions import ImmediateHttpResponse
from django import forms
from django.http import HttpRequest
from django.shortcuts import render

from apps.accounts.models import User
from apps.accounts.registration import invited_email
from apps.core.errors import AppError
from apps.onboarding.services import register, shut_out_earlier_holder


class SignupForm(allauth_forms.SignupForm):
    name = forms.CharField(
        max_length=150, widget=forms.TextInput({"autocomplete": "name", "autofocus": True})
    )
    field_order = ("name", "email", "password1")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"].initial = invited_email(context.request.GET.get("invitation"))
        self.fields["password1"].help_text = "At least 6 characters."

    def save(self, request: HttpRequest) -> User:
        data = self.cleaned_data
        try:
            return register(
                request,
                name=data["name"],
                email=data["email"],
                password=data["password1"],
                invitation=request.GET.get("invitation"),
            )
        except AppError as error:
            self.add_error(None, error.message)
            page = render(request, "account/signup.html", {"form": self}, status=error.status)
            for name, value in error.headers.items():
                page[name] = value
            raise ImmediateHttpResponse(page) from error


class ResetForm(allauth_forms.ResetPasswordKeyForm):
    def save(self) -> None:
        super().save()
        shut_out_earlier_holder(actor=self.user)

from typing import Any

from allauth.account.models import EmailAddress
from allauth.account.views import EmailView
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.accounts.access import actor_of
from apps.accounts.forms import AddressForm
from apps.accounts.profile import (
    confirms_addresses,
    count_confirmation,
    require_free,
    require_password,
    update_profile,
)
from apps.core.errors import Conflict, Invalid
from apps.core.screens import screen


@screen
def profile(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/profile.html")


class AddressView(EmailView):
    """A confirmed address stays until the next is confirmed. Any other is replaced at once.

    allauth would drop that other one first, and leave the account without an address in the meantime.
    """

    form_class = AddressForm

    def form_valid(self, form: AddressForm) -> HttpResponse:
        actor = actor_of(self.request)
        email, password = form.cleaned_data["email"], form.cleaned_data.get("current_password", "")
        try:
            if confirms_addresses() and EmailAddress.objects.get_verified(actor):
                require_password(self.request, password)
                require_free(actor, email)
                count_confirmation(actor)
                return super().form_valid(form)
            update_profile(self.request, email=email, current_password=password)
        except (Invalid, Conflict) as error:
            form.add_error(None, f"{error.message.rstrip('.')}.")
            return self.form_invalid(form)
        messages.success(self.request, f"Your address is now {email}.")
        return redirect("account_email")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return {**super().get_context_data(**kwargs), "confirms_addresses": confirms_addresses()}

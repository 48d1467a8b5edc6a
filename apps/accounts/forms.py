from typing import Any

from allauth.account.forms import AddEmailForm
from django import forms


class AddressForm(AddEmailForm):
    current_password = forms.CharField(
        strip=False, max_length=4096, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"].label = "New address"
        self.fields["email"].widget.attrs.pop("placeholder", None)
        if not self.user.has_usable_password():
            del self.fields["current_password"]

from importlib import import_module
from typing import Any

from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount, SocialApp, SocialToken
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth import forms as auth_forms
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from apps.accounts.access import actor_of
from apps.accounts.deletion import Plan, add_accounts
from apps.accounts.deletion_admin import PlannedDeletionAdmin
from apps.accounts.models import User
from apps.accounts.profile import replace_addresses
from apps.accounts.second_factor.services import reset_second_factor
from apps.audit.admin import RecordsDeletions
from apps.audit.log import record
from apps.core.admin import ReadOnlyAdmin

# allauth's own screens show secrets, and the provider is set by the environment alone.
import_module("allauth.mfa.admin")
import_module("allauth.socialaccount.admin")
admin.site.unregister([Authenticator, SocialAccount, SocialApp, SocialToken])


@admin.register(SocialAccount)
class ConnectionAdmin(RecordsDeletions, ReadOnlyAdmin):
    deletion_action = "sso.disconnected"
    fields = list_display = ("user", "uid", "date_joined", "last_login")
    search_fields = ("user__email", "uid")


class CreationForm(auth_forms.BaseUserCreationForm):
    class Meta:
        model = User
        fields = ("email", "name")


class ChangeForm(auth_forms.UserChangeForm):
    password = None  # type: ignore[assignment]  # Django's form shows a part of the hash.

    class Meta(auth_forms.UserChangeForm.Meta):
        help_texts = {
            "is_active": "Turn off to block logins, API keys, the invitations that it made, and the share "
            "links and public projects of what it alone owns. Turning it on brings them all back."
        }


@admin.register(User)
class UserAdmin(PlannedDeletionAdmin, auth_admin.UserAdmin):
    actions = ("delete_selected", "reset_second_factors")
    form = ChangeForm
    add_form = CreationForm
    list_display = (
        "email",
        "name",
        "is_active",
        "is_subscriber",
        "is_staff",
        "second_factor",
        "date_joined",
        "last_login",
    )
    list_filter = ("is_active", "is_subscriber", "is_staff", "is_superuser", "date_joined")
    search_fields = ("=id", "email", "name")
    ordering = ("email",)
    readonly_fields = ("id", "password_link", "second_factor", "date_joined", "last_login")
    add_fieldsets = ((None, {"fields": ("email", "name", "password1", "password2")}),)
    fieldsets = (
        (
            None,
            {
                "fields": (
                    "id",
                    "email",
                    "name",
                    "password_link",
                    "second_factor",
                    "date_joined",
                    "last_login",
                )
            },
        ),
        (
            "Permissions",
            {
                "fields": (
                    "is_active",
                    "is_subscriber",
                    "is_staff",
                    "is_superuser",
                    "groups",
                    "user_permissions",
                )
            },
        ),
    )

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        factors = Authenticator.objects.filter(user=OuterRef("pk"))
        return super().get_queryset(request).annotate(has_factor=Exists(factors))

    def add_to_plan(self, plan: Plan, chosen: QuerySet[User]) -> None:
        add_accounts(plan, chosen)

    @admin.display(boolean=True, ordering="has_factor")
    def second_factor(self, user: Any) -> bool:
        return user.has_factor

    @admin.action(description="Reset the second factor of selected users", permissions=["change"])
    def reset_second_factors(self, request: HttpRequest, users: QuerySet[User]) -> None:
        count = sum(reset_second_factor(actor=actor_of(request), user=user) for user in users)
        self.message_user(request, f"Turned off two-factor authentication for {count} of {len(users)}.")

    @admin.display(description="Password")
    def password_link(self, user: User) -> str:
        url = reverse("admin:auth_user_password_change", args=[user.pk])
        return format_html('<a href="{}">Set a new password</a>', url)

    def save_model(self, request: HttpRequest, obj: User, form: ChangeForm, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if change and form.changed_data:
            record("account.changed", request.user, obj, fields=form.changed_data)
        if "email" in form.changed_data:
            replace_addresses(obj)

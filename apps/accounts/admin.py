from allauth.account.models import EmailAddress
from django.contrib import admin
from django.contrib.auth import admin as auth_admin
from django.contrib.auth import forms as auth_forms
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html

from apps.accounts.models import User


class CreationForm(auth_forms.BaseUserCreationForm):
    class Meta:
        model = User
        fields = ("email", "name")


class ChangeForm(auth_forms.UserChangeForm):
    password = None  # type: ignore[assignment]  # Django's form shows a part of the hash.


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin):
    form = ChangeForm
    add_form = CreationForm
    list_display = ("email", "name", "is_active", "is_subscriber", "is_staff", "date_joined", "last_login")
    list_filter = ("is_active", "is_subscriber", "is_staff", "is_superuser", "date_joined")
    search_fields = ("=id", "email", "name")
    ordering = ("email",)
    readonly_fields = ("id", "password_link", "date_joined", "last_login")
    add_fieldsets = ((None, {"fields": ("email", "name", "password1", "password2")}),)
    fieldsets = (
        (None, {"fields": ("id", "email", "name", "password_link", "date_joined", "last_login")}),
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

    @admin.display(description="Password")
    def password_link(self, user: User) -> str:
        url = reverse("admin:auth_user_password_change", args=[user.pk])
        return format_html('<a href="{}">Set a new password</a>', url)

    def save_model(self, request: HttpRequest, obj: User, form: ChangeForm, change: bool) -> None:
        super().save_model(request, obj, form, change)
        if "email" in form.changed_data:  # Else the old address would still log in and get reset mail.
            EmailAddress.objects.filter(user=obj).delete()
            EmailAddress.objects.create(user=obj, email=obj.email, primary=True)

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest

from apps.accounts.access import actor_of
from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.core.roles import Role
from apps.workspaces.members import record_change
from apps.workspaces.models import Invitation, Membership, Workspace
from apps.workspaces.services import lock_workspace, record_deletion


class MembershipFormSet(forms.BaseInlineFormSet):
    def clean(self) -> None:
        super().clean()
        rows = [form.cleaned_data for form in self.forms if form.is_valid()]
        if not any(row.get("role") == Role.OWNER and not row.get("DELETE") for row in rows):
            raise forms.ValidationError("A workspace needs an owner.")


class MembershipInline(admin.TabularInline):
    model = Membership
    formset = MembershipFormSet
    autocomplete_fields = ("user",)
    extra = 0


@admin.register(Workspace)
class WorkspaceAdmin(admin.ModelAdmin):
    list_display = ("name", "id", "created_at")
    list_filter = ("created_at",)
    search_fields = ("=id", "name", "memberships__user__email")
    ordering = ("name",)
    readonly_fields = ("id", "created_at", "updated_at")
    inlines = (MembershipInline,)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        """An operator need not be a member, and there may be no owner left to act as."""
        workspace = form.instance
        lock_workspace(workspace)
        before = dict(workspace.memberships.values_list("user__email", "role"))
        formset.save()
        after = dict(workspace.memberships.values_list("user__email", "role"))
        for email, role in (before | after).items():
            if before.get(email) != after.get(email):
                action = "added" if email not in before else "role_changed" if email in after else "removed"
                record_change(f"member.{action}", actor_of(request), workspace, email, role=role)

    def delete_model(self, request: HttpRequest, obj: Workspace) -> None:
        record_deletion(actor_of(request), obj)
        obj.delete()

    def delete_queryset(self, request: HttpRequest, queryset: Any) -> None:
        for workspace in queryset:
            self.delete_model(request, workspace)


@admin.register(Membership)
class MembershipAdmin(FixedAdmin):
    """Members are changed on their workspace's screen, which sees that an owner is left."""

    list_display = ("user", "workspace", "role", "created_at")
    list_filter = ("role",)
    search_fields = ("user__email", "workspace__name")


@admin.register(Invitation)
class InvitationAdmin(ReadOnlyAdmin):
    list_display = ("__str__", "role", "created_by", "expires_at")
    list_filter = ("role",)
    search_fields = ("email", "workspace__name")

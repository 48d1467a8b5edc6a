from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Exists, OuterRef, QuerySet
from django.http import HttpRequest

from apps.accounts.access import actor_of
from apps.accounts.deletion import Plan
from apps.accounts.deletion_admin import PlannedDeletionAdmin
from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.core.roles import Role, above
from apps.workspaces.access import has_active_owner
from apps.workspaces.members import close_ways_back, members_of, record_change, see_off
from apps.workspaces.models import Group, GroupMember, Membership, Workspace
from apps.workspaces.on_delete import workspace_loss
from apps.workspaces.services import lock_workspace
from apps.workspaces.succession import who_loses


class MembershipFormSet(forms.BaseInlineFormSet):
    def clean(self) -> None:
        super().clean()
        rows = [form.cleaned_data for form in self.forms if form.is_valid()]
        owners = [row["user"] for row in rows if row.get("role") == Role.OWNER and not row.get("DELETE")]
        if not owners:
            raise forms.ValidationError("A workspace needs an owner.")
        had_one = Workspace.objects.filter(has_active_owner("pk"), pk=self.instance.pk).exists()
        if had_one and not any(owner.is_active for owner in owners):
            raise forms.ValidationError("A workspace needs an owner whose account is not blocked.")


class OwnerFilter(admin.SimpleListFilter):
    title = parameter_name = "owners"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("inactive", "No active owner"), ("none", "No members at all")]

    def queryset(self, request: HttpRequest, workspaces: QuerySet[Workspace]) -> QuerySet[Workspace]:
        if self.value() == "none":
            return workspaces.exclude(Exists(Membership.objects.filter(workspace=OuterRef("pk"))))
        return workspaces.exclude(has_active_owner("pk")) if self.value() else workspaces


class MembershipInline(admin.TabularInline):
    model = Membership
    formset = MembershipFormSet
    autocomplete_fields = ("user",)
    extra = 0


@admin.register(Workspace)
class WorkspaceAdmin(PlannedDeletionAdmin):
    list_display = ("name", "id", "created_at")
    list_filter = (OwnerFilter, "created_at")
    view_on_site = False
    search_fields = ("=id", "name", "memberships__user__email")
    ordering = ("name",)
    readonly_fields = ("id", "created_at", "updated_at")
    inlines = (MembershipInline,)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        """An operator need not be a member, and there may be no owner left to act as."""
        workspace = form.instance
        lock_workspace(workspace)
        before = {member.user: member for member in members_of(workspace.pk)}
        formset.save()
        after = {member.user: member for member in members_of(workspace.pk)}
        for user, member in (before | after).items():
            if user not in before:
                action = "member.added"
            elif user not in after:
                action = "member.removed"
                close_ways_back(member, Role.values)
                see_off(user, workspace)
            elif before[user].role != member.role:
                action = "member.role_changed"
                if before[user].role in (higher := above(member.role)):
                    close_ways_back(member, higher)
            else:
                continue
            record_change(action, actor_of(request), workspace, user.email, role=member.role)

    def add_to_plan(self, plan: Plan, chosen: QuerySet[Workspace]) -> None:
        for workspace in plan.hold(chosen):
            plan.losses.append(
                workspace_loss(plan.actor, workspace, who_loses(list(members_of(workspace.pk))))
            )


@admin.register(Membership)
class MembershipAdmin(FixedAdmin):
    """Members are changed on their workspace's screen, which sees that an owner is left."""

    list_display = ("user", "workspace", "role", "created_at")
    list_filter = ("role",)
    search_fields = ("user__email", "workspace__name")


@admin.register(Group)
class GroupAdmin(ReadOnlyAdmin):
    list_display = ("name", "workspace", "created_at")
    search_fields = ("name", "workspace__name")
    ordering = ("name",)


@admin.register(GroupMember)
class GroupMemberAdmin(ReadOnlyAdmin):
    list_display = ("membership", "group")
    search_fields = ("membership__user__email", "group__name")

from typing import Any

from django import forms
from django.contrib import admin
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.accounts.access import actor_of
from apps.accounts.deletion import Plan
from apps.accounts.deletion_admin import PlannedDeletionAdmin
from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.core.roles import Role
from apps.projects.members import record_change
from apps.projects.models import Invitation, Member, Project, Tree, Version
from apps.projects.on_delete import project_loss
from apps.projects.services import lock_project
from apps.workspaces.succession import who_loses

MAKER_STAYS = "The person who made the project stays its owner, until their account is deleted."


@admin.register(Project)
class ProjectAdmin(PlannedDeletionAdmin, ReadOnlyAdmin):
    list_display = ("name", "owner", "visibility", "updated_at")
    list_filter = ("visibility", "updated_at")
    search_fields = ("name", "owner__email")

    def add_to_plan(self, plan: Plan, chosen: QuerySet[Project]) -> None:
        for project in plan.hold(chosen):
            members = list(project.members.select_related("user").order_by("pk"))
            plan.losses.append(project_loss(plan.actor, project, who_loses(members)))


@admin.register(Version)
class VersionAdmin(FixedAdmin):
    list_display = ("project", "number", "tag", "updated_at")
    search_fields = ("project__name", "tag")


@admin.register(Tree)
class TreeAdmin(FixedAdmin):
    list_display = ("id", "project", "created_at")
    search_fields = ("project__name",)


class MemberForm(forms.ModelForm):
    def clean(self) -> None:
        super().clean()
        member, given = self.instance, self.cleaned_data
        project, user = (
            (member.project, member.user) if member.pk else (given.get("project"), given.get("user"))
        )
        if project and project.owner == user and given.get("role") != Role.OWNER:
            raise forms.ValidationError(MAKER_STAYS)


@admin.register(Member)
class MemberAdmin(admin.ModelAdmin):
    form = MemberForm
    list_display = ("user", "project", "role", "created_at")
    list_filter = ("role",)
    search_fields = ("user__email", "project__name")
    autocomplete_fields = ("user", "project")

    def get_readonly_fields(self, request: HttpRequest, obj: Member | None = None) -> tuple[str, ...]:
        return ("user", "project") if obj else ()

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        *rest, protected = super().get_deleted_objects(objs, request)
        makers = [f"{member}. {MAKER_STAYS}" for member in objs if member.user_id == member.project.owner_id]
        return (*rest, [*protected, *makers])

    def save_model(self, request: HttpRequest, obj: Member, form: MemberForm, change: bool) -> None:
        if form.has_changed():
            lock_project(obj.project)
            obj.save()
            record_change("member.role_changed" if change else "member.added", actor_of(request), obj)

    @transaction.atomic
    def delete_model(self, request: HttpRequest, obj: Member) -> None:
        lock_project(obj.project)
        record_change("member.removed", actor_of(request), obj)
        obj.delete()

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Member]) -> None:
        for member in queryset:
            self.delete_model(request, member)


@admin.register(Invitation)
class InvitationAdmin(ReadOnlyAdmin):
    list_display = ("email", "project", "role", "expires_at")
    search_fields = ("email", "project__name")

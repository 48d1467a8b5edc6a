from django.contrib import admin
from django.db.models import QuerySet

from apps.accounts.deletion import Plan
from apps.accounts.deletion_admin import PlannedDeletionAdmin
from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.projects.models import Project, TrashedTree, Tree, Version
from apps.projects.on_delete import project_loss
from apps.sharing.succession import holders
from apps.workspaces.succession import who_loses


@admin.register(Project)
class ProjectAdmin(PlannedDeletionAdmin, ReadOnlyAdmin):
    list_display = ("name", "owner", "visibility", "updated_at", "trashed_at")
    list_filter = (("trashed_at", admin.EmptyFieldListFilter), "visibility", "updated_at")
    search_fields = ("name", "owner__email")

    def add_to_plan(self, plan: Plan, chosen: QuerySet[Project]) -> None:
        for project in plan.hold(chosen):
            plan.losses.append(project_loss(plan.actor, project, who_loses(holders(project.address))))


@admin.register(Version)
class VersionAdmin(FixedAdmin):
    list_display = ("project", "number", "tag", "updated_at")
    search_fields = ("project__name", "tag")


@admin.register(TrashedTree)
class TrashedTreeAdmin(FixedAdmin):
    list_display = ("title", "type", "tree", "trashed_at")
    search_fields = ("title", "tree__project__name")


@admin.register(Tree)
class TreeAdmin(FixedAdmin):
    list_display = ("id", "project", "created_at")
    search_fields = ("project__name",)

from django.contrib import admin

from apps.audit.admin import RecordsDeletions
from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.projects.models import Invitation, Member, Project, Tree, Version


@admin.register(Project)
class ProjectAdmin(RecordsDeletions, ReadOnlyAdmin):
    deletion_action = "project.deleted"
    list_display = ("name", "owner", "visibility", "updated_at")
    list_filter = ("visibility", "updated_at")
    search_fields = ("name", "owner__email")


@admin.register(Version)
class VersionAdmin(FixedAdmin):
    list_display = ("project", "number", "tag", "updated_at")
    search_fields = ("project__name", "tag")


@admin.register(Tree)
class TreeAdmin(FixedAdmin):
    list_display = ("id", "project", "created_at")
    search_fields = ("project__name",)


@admin.register(Member)
class MemberAdmin(admin.ModelAdmin):
    list_display = ("user", "project", "role", "created_at")
    list_filter = ("role",)
    search_fields = ("user__email", "project__name")
    autocomplete_fields = ("user", "project")


@admin.register(Invitation)
class InvitationAdmin(ReadOnlyAdmin):
    list_display = ("email", "project", "role", "expires_at")
    search_fields = ("email", "project__name")

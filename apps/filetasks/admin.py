from django.contrib import admin
from django.db import models
from django.forms import TextInput

from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.filetasks.models import Batch, FileLink, FileTask, RootGrant, StorageRoot
from apps.jobs.admin import JobAdmin


class GrantInline(admin.TabularInline):
    model = RootGrant
    autocomplete_fields = ("user",)
    extra = 1


@admin.register(StorageRoot)
class StorageRootAdmin(admin.ModelAdmin):
    list_display = ("alias", "path", "created_at")
    search_fields = ("alias", "path")
    inlines = (GrantInline,)
    formfield_overrides = {models.TextField: {"widget": TextInput({"size": 60})}}


@admin.register(RootGrant)
class RootGrantAdmin(admin.ModelAdmin):
    list_display = ("root", "user", "read_only")
    list_filter = ("read_only", "root")
    search_fields = ("root__alias", "user__email")
    autocomplete_fields = ("root", "user")


@admin.register(FileTask)
class FileTaskAdmin(JobAdmin):
    list_display = ("created_at", "owner", "operation", "status", "source", "done_items", "total_items")
    list_filter = ("status", "operation", "created_at")
    search_fields = ("owner__email", "source", "destination")


@admin.register(Batch)
class BatchAdmin(FixedAdmin):
    list_display = ("id", "task")
    search_fields = ("task__owner__email",)


@admin.register(FileLink)
class FileLinkAdmin(ReadOnlyAdmin):
    list_display = ("path", "scope")
    search_fields = ("=id", "path")

import contextlib

from django.contrib import admin
from django.db import models
from django.db.models import QuerySet
from django.forms import TextInput
from django.http import HttpRequest

from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.filetasks.errors import NotCancellable
from apps.filetasks.models import ACTIVE, Batch, FileLink, FileTask, RootGrant, StorageRoot
from apps.filetasks.services.queue import cancel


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
class FileTaskAdmin(ReadOnlyAdmin):
    list_display = ("created_at", "owner", "operation", "status", "source", "done_items", "total_items")
    list_filter = ("status", "operation", "created_at")
    search_fields = ("owner__email", "source", "destination")
    ordering = ("-created_at",)
    actions = ("cancel_tasks",)

    def has_delete_permission(self, request: HttpRequest, obj: FileTask | None = None) -> bool:
        """An unfinished one has temporary files that only it knows of."""
        return not (obj and obj.status in ACTIVE) and super().has_delete_permission(request, obj)

    @admin.action(description="Cancel selected tasks", permissions=["delete"])
    def cancel_tasks(self, request: HttpRequest, tasks: QuerySet[FileTask]) -> None:
        for task in tasks.filter(status__in=ACTIVE):
            with contextlib.suppress(NotCancellable):
                cancel(actor=task.owner, task_id=str(task.pk))


@admin.register(Batch)
class BatchAdmin(FixedAdmin):
    list_display = ("id", "task")
    search_fields = ("task__owner__email",)


@admin.register(FileLink)
class FileLinkAdmin(ReadOnlyAdmin):
    list_display = ("path", "scope")
    search_fields = ("=id", "path")

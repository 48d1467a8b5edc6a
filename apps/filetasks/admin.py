from django.contrib import admin
from django.db import models
from django.db.models import QuerySet
from django.forms import TextInput
from django.http import HttpRequest

from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.filetasks import links
from apps.filetasks.models import Batch, FileLink, FileTask, StorageRoot, TrashedFile
from apps.filetasks.services.roots import unmount
from apps.jobs.admin import JobAdmin
from apps.things.inlines import GrantInline


@admin.register(StorageRoot)
class StorageRootAdmin(admin.ModelAdmin):
    list_display = ("alias", "path", "created_at")
    search_fields = ("alias", "path")
    inlines = (GrantInline,)
    formfield_overrides = {models.TextField: {"widget": TextInput({"size": 60})}}

    def delete_model(self, request: HttpRequest, obj: StorageRoot) -> None:
        unmount(obj)

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[StorageRoot]) -> None:
        for root in queryset:
            unmount(root)


@admin.register(FileTask)
class FileTaskAdmin(JobAdmin):
    list_display = ("created_at", "owner", "operation", "status", "source", "done_items", "total_items")
    list_filter = ("status", "operation", "created_at")
    search_fields = ("owner__email", "source", "destination")


@admin.register(Batch)
class BatchAdmin(FixedAdmin):
    list_display = ("id", "task")
    search_fields = ("task__owner__email",)


@admin.register(TrashedFile)
class TrashedFileAdmin(FixedAdmin):
    """They are restored and deleted as items of the trash."""

    list_display = ("name", "directory", "scope", "listed")
    search_fields = ("=id", "name", "directory")


@admin.register(FileLink)
class FileLinkAdmin(ReadOnlyAdmin):
    list_display = ("path", "scope")
    search_fields = ("=id", "path", "alias")

    def delete_model(self, request: HttpRequest, obj: FileLink) -> None:
        links.forget_links([obj])

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[FileLink]) -> None:
        links.forget_links(list(queryset))

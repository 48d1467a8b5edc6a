import contextlib

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.core.admin import ReadOnlyAdmin
from apps.core.errors import Conflict
from apps.imports.models import Import
from apps.imports.services.queue import cancel_import


@admin.register(Import)
class ImportAdmin(ReadOnlyAdmin):
    list_display = ("created_at", "owner", "filename", "status", "done", "total", "attempts")
    list_filter = ("status", "created_at")
    search_fields = ("owner__email", "filename")
    ordering = ("-created_at",)
    actions = ("cancel_imports",)

    def has_delete_permission(self, request: HttpRequest, obj: Import | None = None) -> bool:
        """An unfinished one has unseen pages that only it knows of."""
        return not (obj and obj.is_active) and super().has_delete_permission(request, obj)

    @admin.action(description="Cancel selected imports", permissions=["delete"])
    def cancel_imports(self, request: HttpRequest, jobs: QuerySet[Import]) -> None:
        for job in jobs:
            with contextlib.suppress(Conflict):
                cancel_import(actor=job.owner, import_id=job.pk)

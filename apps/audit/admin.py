from typing import Any

from django.conf import settings
from django.contrib import admin
from django.http import HttpRequest, HttpResponse

from apps.audit.log import record
from apps.audit.models import Record
from apps.core.admin import ReadOnlyAdmin


class RecordsDeletions(admin.ModelAdmin):
    """For rows that the admin deletes without calling a service."""

    deletion_action: str

    def log_deletions(self, request: HttpRequest, queryset: Any) -> Any:
        for row in queryset:
            record(self.deletion_action, request.user, row, id=str(row.pk))
        return super().log_deletions(request, queryset)


@admin.register(Record)
class RecordAdmin(ReadOnlyAdmin):
    list_display = ("created_at", "action", "actor_email", "subject", "via", "address")
    fields = (*list_display, "summary", "actor_id", "api_key")
    list_filter = ("created_at", "via", "action")
    search_fields = ("action", "actor_email", "=actor_id", "subject", "=address", "api_key", "details")
    ordering = ("-id",)
    show_full_result_count = False

    @admin.display(description="Details")
    def summary(self, row: Record) -> str:
        return ", ".join(f"{name}: {value}" for name, value in row.details.items())

    def has_delete_permission(self, request: HttpRequest, obj: Record | None = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        titles = {"title": "Audit log", "subtitle": f"Records are kept for {settings.AUDIT_DAYS} days"}
        return super().changelist_view(request, titles)

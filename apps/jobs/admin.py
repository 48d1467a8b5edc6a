from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.core.admin import ReadOnlyAdmin
from apps.jobs.models import Job
from apps.jobs.services import cancel


class JobAdmin(ReadOnlyAdmin):
    ordering = ("-created_at",)
    actions = ("cancel_tasks",)

    def has_delete_permission(self, request: HttpRequest, obj: Job | None = None) -> bool:
        """An unfinished one may have made things that only it knows of, such as temporary files."""
        return not (obj and obj.is_active) and super().has_delete_permission(request, obj)

    @admin.action(description="Cancel selected %(verbose_name_plural)s", permissions=["delete"])
    def cancel_tasks(self, request: HttpRequest, jobs: QuerySet[Job]) -> None:
        for job in jobs:
            cancel(job)

from django.contrib import admin

from apps.imports.models import Import
from apps.jobs.admin import JobAdmin


@admin.register(Import)
class ImportAdmin(JobAdmin):
    list_display = ("created_at", "owner", "filename", "status", "done", "total", "attempt")
    list_filter = ("status", "created_at")
    search_fields = ("owner__email", "filename")

from django.contrib import admin

from apps.core.admin import FixedAdmin
from apps.schedule.models import ScheduledTask


@admin.register(ScheduledTask)
class ScheduledTaskAdmin(FixedAdmin):
    list_display = ("name", "succeeded_at", "error")
    search_fields = ("name", "error")
    ordering = ("name",)

from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from apps.core.models import Event


class ReadOnlyAdmin(admin.ModelAdmin):
    """For rows that only services may create or change. Operators can still find and delete them."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


@admin.register(Event)
class EventAdmin(ReadOnlyAdmin):
    list_display = ("topic", "data", "created_at")
    search_fields = ("topic",)

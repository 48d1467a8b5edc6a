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


class FixedAdmin(ReadOnlyAdmin):
    """For parts of a whole, which would be damaged if one went alone. They go only when the whole does."""

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        own_screens = f"{self.opts.app_label}_{self.opts.model_name}_"
        on_own_screen = request.resolver_match and (request.resolver_match.url_name or "").startswith(
            own_screens
        )
        return not on_own_screen and super().has_delete_permission(request, obj)


@admin.register(Event)
class EventAdmin(ReadOnlyAdmin):
    list_display = ("topic", "data", "created_at")
    search_fields = ("topic",)

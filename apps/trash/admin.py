from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.core.admin import FixedAdmin
from apps.core.errors import AppError
from apps.things.access import acting_owner
from apps.trash import services
from apps.trash.models import Item


@admin.register(Item)
class ItemAdmin(FixedAdmin):
    """An item that went alone would leave what it lists out of everyone's reach."""

    list_display = ("__str__", "type", "thing", "trashed_by", "trashed_at", "purging")
    list_filter = ("type", "trashed_at")
    list_select_related = ("trashed_by",)
    search_fields = ("=id", "title", "thing", "trashed_by__email")
    actions = ("restore", "delete_for_good")

    def has_manage_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("trash.delete_item")

    @admin.action(description="Restore", permissions=["manage"])
    def restore(self, request: HttpRequest, items: QuerySet[Item]) -> None:
        for item in items.order_by("-trashed_at"):
            try:
                services.restore(actor=acting_owner(item.thing), item=item)
            except AppError as error:
                self.message_user(request, f"{item}: {error.message}", messages.ERROR)

    @admin.action(description="Delete for good", permissions=["manage"])
    def delete_for_good(self, request: HttpRequest, items: QuerySet[Item]) -> None:
        services.purge_unasked(items)

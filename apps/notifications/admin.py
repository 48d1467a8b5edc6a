from django.contrib import admin

from apps.core.admin import ReadOnlyAdmin
from apps.notifications.models import Notification


@admin.register(Notification)
class NotificationAdmin(ReadOnlyAdmin):
    list_display = ("title", "user", "type", "status", "created_at")
    list_filter = ("state", ("archived_at", admin.EmptyFieldListFilter), "created_at")
    search_fields = ("=id", "title", "type", "user__email")

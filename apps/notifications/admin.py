from django.contrib import admin

from apps.core.admin import ReadOnlyAdmin
from apps.notifications.models import Notification, Preferences


@admin.register(Notification)
class NotificationAdmin(ReadOnlyAdmin):
    list_display = ("title", "user", "type", "status", "created_at")
    list_filter = ("state", ("archived_at", admin.EmptyFieldListFilter), "created_at")
    search_fields = ("=id", "title", "type", "user__email")


@admin.register(Preferences)
class PreferencesAdmin(ReadOnlyAdmin):
    list_display = ("user", "mail")
    list_select_related = ("user",)
    search_fields = ("user__email",)

from django.contrib import admin

from apps.apikeys.models import ApiKey
from apps.audit.admin import RecordsDeletions
from apps.core.admin import ReadOnlyAdmin


@admin.register(ApiKey)
class ApiKeyAdmin(RecordsDeletions, ReadOnlyAdmin):
    """Deleting a key revokes it."""

    deletion_action = "key.revoked"
    fields = list_display = ("name", "user", "prefix", "scope", "created_at", "last_used_at", "expires_at")
    list_filter = ("scope", "last_used_at", "expires_at")
    search_fields = ("name", "user__email")

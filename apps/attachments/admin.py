from django.contrib import admin

from apps.attachments.models import Attachment
from apps.core.admin import ReadOnlyAdmin


@admin.register(Attachment)
class AttachmentAdmin(ReadOnlyAdmin):
    list_display = ("filename", "content_type", "size", "created_by", "created_at")
    list_filter = ("content_type", "created_at")
    list_select_related = ("created_by",)
    search_fields = ("=id", "=digest", "filename", "created_by__email")

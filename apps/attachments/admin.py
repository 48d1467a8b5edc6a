from django.contrib import admin

from apps.attachments.models import Attachment, PersonalLink
from apps.core.admin import FixedAdmin, ReadOnlyAdmin


@admin.register(Attachment)
class AttachmentAdmin(ReadOnlyAdmin):
    list_display = ("filename", "content_type", "size", "created_by", "created_at")
    list_filter = ("content_type", "created_at")
    list_select_related = ("created_by",)
    search_fields = ("=id", "=digest", "filename", "created_by__email")


@admin.register(PersonalLink)
class PersonalLinkAdmin(FixedAdmin):
    list_display = ("attachment", "user", "kind", "key")
    list_filter = ("kind",)
    list_select_related = ("attachment", "user")
    search_fields = ("=attachment__id", "=key", "user__email")

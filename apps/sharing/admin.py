from django.contrib import admin

from apps.core.admin import ReadOnlyAdmin
from apps.sharing.models import AccessRequest, Invitation


@admin.register(Invitation)
class InvitationAdmin(ReadOnlyAdmin):
    list_display = ("__str__", "role", "created_by", "expires_at")
    list_filter = ("role",)
    search_fields = ("email", "thing")


@admin.register(AccessRequest)
class AccessRequestAdmin(ReadOnlyAdmin):
    list_display = ("user", "thing", "created_at")
    search_fields = ("user__email", "thing")

from django.contrib import admin

from apps.core.admin import ReadOnlyAdmin
from apps.home.models import Favorite, RecentView


@admin.register(Favorite, RecentView)
class MarkAdmin(ReadOnlyAdmin):
    list_display = ("thing", "user")
    list_select_related = ("user",)
    search_fields = ("thing", "user__email")

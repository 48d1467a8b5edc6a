from django.contrib import admin

from apps.core.admin import FixedAdmin
from apps.search.models import Build, Entry


@admin.register(Entry)
class EntryAdmin(FixedAdmin):
    list_display = ("__str__", "scope", "hidden")
    list_filter = ("hidden",)
    search_fields = ("=key", "=scope", "title")


@admin.register(Build)
class BuildAdmin(FixedAdmin):
    search_fields = ("=format",)

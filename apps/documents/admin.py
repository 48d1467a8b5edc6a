from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.documents.models import Asset, Document, Revision
from apps.folders.admin import TreeItemAdmin


@admin.register(Document)
class DocumentAdmin(TreeItemAdmin):
    list_display = ("name", "project", "tree", "format", "word_count", "updated_at")


@admin.register(Revision)
class RevisionAdmin(FixedAdmin):
    fields = list_display = (
        "document_uuid",
        "project",
        "version_number",
        "word_count",
        "created_by",
        "created_at",
    )
    list_filter = ("format", "created_at")
    list_select_related = ("project", "created_by")
    search_fields = ("project__name", "created_by__email")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Revision]:
        return super().get_queryset(request).defer("content", "original")


@admin.register(Asset)
class AssetAdmin(ReadOnlyAdmin):
    list_display = ("path", "tree", "attachment")
    search_fields = ("path", "tree__project__name")

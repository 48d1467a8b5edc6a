from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.lists.models import (
    List,
    ListAttachment,
    ListFolder,
    Row,
    RowChange,
    RowDeletion,
    RowRemoval,
    TrashedColumn,
    TrashedRow,
    View,
)
from apps.lists.services import lists


@admin.register(ListFolder)
class ListFolderAdmin(FixedAdmin):
    list_display = ("name", "owner", "parent", "created_at", "deleted_at")
    list_filter = (("deleted_at", admin.EmptyFieldListFilter),)
    list_select_related = ("owner", "parent")
    search_fields = ("=id", "name", "owner__email")


@admin.register(List)
class ListAdmin(ReadOnlyAdmin):
    list_display = ("title", "owner", "folder", "row_count", "updated_at", "trashed_at")
    list_filter = (("trashed_at", admin.EmptyFieldListFilter), "updated_at")
    list_select_related = ("owner", "folder")
    search_fields = ("=id", "title", "owner__email")
    actions = ("move_to_trash", "restore")

    @admin.action(description="Move to the trash", permissions=["delete"])
    def move_to_trash(self, request: HttpRequest, chosen: QuerySet[List]) -> None:
        for table in chosen.filter(trashed_at=None, staged=False):
            lists.trash_list(actor=table.owner, list_id=table.pk)

    @admin.action(description="Restore from the trash", permissions=["delete"])
    def restore(self, request: HttpRequest, chosen: QuerySet[List]) -> None:
        for table in chosen.exclude(trashed_at=None):
            lists.restore_list(actor=table.owner, list_id=table.pk)

    def delete_model(self, request: HttpRequest, obj: List) -> None:
        self.delete_queryset(request, List.objects.filter(pk=obj.pk))

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[List]) -> None:
        for table in queryset.filter(staged=False):
            lists.delete_list(actor=table.owner, list_id=table.pk)


@admin.register(ListAttachment)
class ListAttachmentAdmin(FixedAdmin):
    list_display = ("attachment", "list")
    list_select_related = ("attachment", "list")
    search_fields = ("=attachment__id", "=list__id", "list__title")


@admin.register(Row)
class RowAdmin(FixedAdmin):
    list_display = ("id", "list", "position")
    list_select_related = ("list",)
    search_fields = ("=id", "=list__id", "list__title", "list__owner__email")


@admin.register(RowDeletion)
class RowDeletionAdmin(FixedAdmin):
    list_display = ("id", "list", "trashed_at")
    list_select_related = ("list",)
    search_fields = ("=id", "=list__id", "list__title", "list__owner__email")


@admin.register(TrashedRow)
class TrashedRowAdmin(FixedAdmin):
    list_display = ("id", "deletion", "position")
    list_select_related = ("deletion",)
    search_fields = ("=id", "=deletion__id", "=deletion__list__id")


@admin.register(View)
class ViewAdmin(FixedAdmin):
    list_display = ("__str__", "list", "created_at", "trashed_at")
    list_select_related = ("list",)
    search_fields = ("=id", "=list__id", "list__title", "list__owner__email")


@admin.register(RowRemoval)
class RowRemovalAdmin(FixedAdmin):
    list_display = ("list", "revision")
    list_select_related = ("list",)
    search_fields = ("=list__id", "list__title")


@admin.register(RowChange)
class RowChangeAdmin(FixedAdmin):
    list_display = ("__str__", "list", "created_by", "created_at")
    list_select_related = ("list", "created_by")
    search_fields = ("=row_id", "=list__id", "list__title", "list__owner__email")


@admin.register(TrashedColumn)
class TrashedColumnAdmin(FixedAdmin):
    list_display = ("__str__", "list", "trashed_at")
    list_select_related = ("list",)
    search_fields = ("=id", "=list__id", "list__title", "list__owner__email")

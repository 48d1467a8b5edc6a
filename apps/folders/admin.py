from django.contrib import admin

from apps.core.admin import FixedAdmin
from apps.folders.models import Folder, TreeItem


class TreeItemAdmin(FixedAdmin):
    list_filter = ("updated_at",)
    list_select_related = ("tree__project",)
    search_fields = ("name", "tree__project__name", "created_by__email")

    @admin.display
    def project(self, item: TreeItem) -> str:
        return item.tree.project.name


@admin.register(Folder)
class FolderAdmin(TreeItemAdmin):
    list_display = ("name", "project", "tree", "updated_at")

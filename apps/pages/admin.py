from collections.abc import Callable
from typing import Any, ClassVar

from django.contrib import admin, messages
from django.db.models import F, QuerySet
from django.http import HttpRequest

from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.core.errors import AppError
from apps.pages.models import (
    Inheritance,
    Page,
    PageAttachment,
    PageRevision,
    PageTag,
    PageVersion,
    PageWear,
    SharedEntry,
    SharedText,
    Tag,
)
from apps.pages.services import trash
from apps.things.access import acting_owner


@admin.register(Page)
class PageAdmin(ReadOnlyAdmin):
    """Pages change only through the services that keep their tree sound, run as one of their owners."""

    list_display = ("title", "workspace", "row_address", "depth", "is_template", "updated_at", "trashed_at")
    list_filter = (("trashed_at", admin.EmptyFieldListFilter), "is_template", "full_width", "updated_at")
    list_select_related = ("workspace",)
    search_fields = ("=id", "title", "workspace__name", "created_by__email")
    ordering = ("-id",)
    exclude = ("writer", "editor_id", "save_number", "content")
    actions = ("move_to_trash", "restore")

    def get_queryset(self, request: HttpRequest) -> QuerySet[Page]:
        return super().get_queryset(request).defer("content")

    @admin.action(description="Move to the trash", permissions=["delete"])
    def move_to_trash(self, request: HttpRequest, pages: QuerySet[Page]) -> None:
        self._run(request, trash.trash_page, pages.filter(trashed_at=None).order_by("-depth"))

    @admin.action(description="Restore from the trash", permissions=["delete"])
    def restore(self, request: HttpRequest, pages: QuerySet[Page]) -> None:
        self._run(request, trash.restore_page, pages.order_by("depth"))

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Page]) -> None:
        self._run(request, trash.delete_page, queryset.order_by("-depth"))

    def delete_model(self, request: HttpRequest, obj: Page) -> None:
        self.delete_queryset(request, Page.objects.filter(pk=obj.pk))

    def _run(self, request: HttpRequest, service: Callable[..., Any], pages: QuerySet[Page]) -> None:
        for page in pages:
            try:
                service(actor=acting_owner(page.address), page=page)
            except AppError as error:
                self.message_user(request, f"{page}: {error.message}", messages.ERROR)


@admin.register(PageRevision)
class PageRevisionAdmin(ReadOnlyAdmin):
    fields = list_display = ("page_id", "number", "settled", "created_at")
    list_filter = ("settled",)
    search_fields = ("=page__id", "page__title")

    def get_queryset(self, request: HttpRequest) -> QuerySet[PageRevision]:
        return super().get_queryset(request).defer("state")


@admin.register(Inheritance)
class InheritanceAdmin(FixedAdmin):
    fields = list_display = ("page_id", "source", "restricted")
    search_fields = ("=page__id", "=source")


@admin.register(PageWear)
class PageWearAdmin(FixedAdmin):
    fields = list_display = ("page_id",)
    search_fields = ("=page__id", "page__title")


class PagePartAdmin(ReadOnlyAdmin):
    """For rows that hang on a page. Lists name the page without loading its text."""

    search_fields: ClassVar[tuple[str, ...]] = ("=page__id", "page__title")
    list_select_related = ()

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).annotate(page_title=F("page__title"))

    @admin.display(description="Page", ordering="page_title")
    def page_title(self, row: Any) -> str:
        return row.page_title


@admin.register(PageVersion)
class PageVersionAdmin(PagePartAdmin):
    list_display = ("page_title", "change_description", "automatic", "created_by", "created_at")
    list_filter = ("automatic", "created_at")
    exclude = ("writer", "digest", "excerpt", "content")

    def get_queryset(self, request: HttpRequest) -> QuerySet:
        return super().get_queryset(request).defer("content")


@admin.register(Tag)
class TagAdmin(ReadOnlyAdmin):
    list_display = ("name", "color", "workspace", "created_at")
    search_fields = ("name", "workspace__name")


@admin.register(PageTag)
class PageTagAdmin(PagePartAdmin):
    list_display = ("page_title", "tag", "created_at")


@admin.register(PageAttachment)
class PageAttachmentAdmin(PagePartAdmin):
    list_display = ("page_title", "attachment")


@admin.register(SharedText)
class SharedTextAdmin(FixedAdmin):
    fields = list_display = ("page_id", "size", "last", "folded", "used_at")
    search_fields = ("=page__id", "page__title")


@admin.register(SharedEntry)
class SharedEntryAdmin(FixedAdmin):
    fields = list_display = ("shared_id", "number", "author", "created_at")
    search_fields = ("=shared__page__id", "author__email")

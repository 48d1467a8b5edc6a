from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from apps.comments.models import Comment, Thread
from apps.comments.services import delete_comment
from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.things.access import acting_owner


@admin.register(Thread)
class ThreadAdmin(FixedAdmin):
    list_display = ("__str__", "page", "created_at", "resolved_at")
    search_fields = ("quote", "page__title")


@admin.register(Comment)
class CommentAdmin(ReadOnlyAdmin):
    list_display = ("__str__", "author", "created_at")
    list_filter = ("created_at",)
    list_select_related = ("author",)
    search_fields = ("body", "author__email", "thread__page__title")

    def delete_model(self, request: HttpRequest, obj: Comment) -> None:
        delete_comment(actor=acting_owner(obj.thread.page.address), comment=obj)

    def delete_queryset(self, request: HttpRequest, queryset: Any) -> None:
        for comment in queryset:
            self.delete_model(request, comment)

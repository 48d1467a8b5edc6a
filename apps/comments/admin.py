from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from apps.comments.models import Comment, Following, Thread, ThreadAttachment
from apps.comments.services import delete_comment
from apps.core.admin import FixedAdmin, ReadOnlyAdmin
from apps.things.access import acting_owner


@admin.register(Thread)
class ThreadAdmin(FixedAdmin):
    list_display = ("__str__", "thing", "created_at", "resolved_at")
    search_fields = ("quote", "=thing")


@admin.register(Comment)
class CommentAdmin(ReadOnlyAdmin):
    list_display = ("__str__", "author", "created_at")
    list_filter = ("created_at",)
    list_select_related = ("author",)
    search_fields = ("body", "author__email", "=thread__thing")

    def delete_model(self, request: HttpRequest, obj: Comment) -> None:
        delete_comment(actor=acting_owner(obj.thread.thing), comment=obj)

    def delete_queryset(self, request: HttpRequest, queryset: Any) -> None:
        for comment in queryset:
            self.delete_model(request, comment)


@admin.register(Following)
class FollowingAdmin(ReadOnlyAdmin):
    list_display = ("user", "thing", "follows")
    list_select_related = ("user",)
    search_fields = ("user__email", "=thing")


@admin.register(ThreadAttachment)
class ThreadAttachmentAdmin(FixedAdmin):
    list_display = ("attachment", "thread")
    list_select_related = ("attachment", "thread")
    search_fields = ("attachment__filename", "=thread__thing")

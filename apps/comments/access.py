"""Whoever may read a page as a member may read its comments."""

from django.db.models import Prefetch, QuerySet

from apps.accounts.models import User
from apps.comments.models import Comment, Thread
from apps.core.lookup import find
from apps.pages.access import visible_pages
from apps.pages.models import Page


def _whole_threads() -> QuerySet[Thread]:
    comments = Prefetch("comments", Comment.objects.select_related("author"))
    return Thread.objects.select_related("resolved_by").prefetch_related(comments)


def threads_on(page: Page) -> QuerySet[Thread]:
    return _whole_threads().filter(page=page)


def access_thread(actor: User, thread_id: str) -> Thread:
    return find(_whole_threads().filter(page__in=visible_pages(actor)), thread_id, "Thread")


def access_comment(actor: User, comment_id: str) -> Comment:
    visible = Comment.objects.filter(thread__page__in=visible_pages(actor)).select_related("thread", "author")
    return find(visible, comment_id, "Comment")

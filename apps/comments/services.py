import contextlib
from collections.abc import Iterator

from django.db import transaction
from django.utils import timezone
from django.utils.text import Truncator

from apps.accounts.models import User
from apps.attachments.references import referenced_ids
from apps.comments import live
from apps.comments.mentions import Roster
from apps.comments.models import Comment, Thread
from apps.comments.searching import index_thread
from apps.core.errors import Forbidden
from apps.core.lookup import find
from apps.core.roles import Role
from apps.notifications.services import notify_about
from apps.pages.models import Page
from apps.pages.services.attaching import adopt
from apps.things.access import require, role_of

EXCERPT = 300


def start_thread(
    *, actor: User, page: Page, body: str, quote: str = "", prefix: str = "", suffix: str = ""
) -> Thread:
    anchor = {"quote": quote, "prefix": prefix, "suffix": suffix} if quote else {}
    thread = Thread(page_id=page.pk, **anchor)
    with _writing(actor, thread) as page:
        thread.save(force_insert=True)
        _posted(actor, page, thread.comments.create(author=actor, body=body))
    return thread


def reply(*, actor: User, thread: Thread, body: str) -> Comment:
    """It reopens a resolved thread, where nobody would see it."""
    with _writing(actor, thread) as page:
        thread = find(Thread.objects.all(), thread.pk, "Thread")
        Thread.objects.filter(pk=thread.pk).update(resolved_at=None, resolved_by=None)
        comment = thread.comments.create(author=actor, body=body)
        _posted(actor, page, comment)
    return comment


def set_resolved(*, actor: User, thread: Thread, resolved: bool) -> None:
    with _writing(actor, thread):
        Thread.objects.filter(pk=thread.pk, resolved_at__isnull=resolved).update(
            resolved_at=timezone.now() if resolved else None, resolved_by=actor if resolved else None
        )


def edit_comment(*, actor: User, comment: Comment, body: str) -> Comment:
    with _writing(actor, comment.thread) as page:
        comment = find(Comment.objects.all(), comment.pk, "Comment")
        if comment.author_id != actor.pk:
            raise Forbidden("Only its author can edit a comment")
        if (before := comment.body) != body:
            comment.body, comment.edited_at = body, timezone.now()
            comment.save(update_fields=["body", "edited_at"])
            _posted(actor, page, comment, before)
    return comment


def delete_comment(*, actor: User, comment: Comment) -> None:
    """The replies stay. A thread goes with its last comment."""
    with _writing(actor, comment.thread, even_in_trash=True) as page:
        if comment.author_id != actor.pk and role_of(actor, page.address) != Role.OWNER:
            raise Forbidden("Only its author or an owner can delete a comment")
        Comment.objects.filter(pk=comment.pk).delete()
        Thread.objects.filter(pk=comment.thread_id, comments=None).delete()


@contextlib.contextmanager
def _writing(actor: User, thread: Thread, *, even_in_trash: bool = False) -> Iterator[Page]:
    """One at a time on a page, or a reply could go with a thread that looked empty."""
    pages = Page.objects.select_for_update(no_key=True).only("workspace_id", "title")
    with transaction.atomic():
        page = find(pages if even_in_trash else pages.filter(trashed_at=None), thread.page_id, "Page")
        require(actor, page.address, Role.COMMENTER)
        yield page
        index_thread(page.pk, thread.pk)
        live.announce(page.pk)


def _posted(actor: User, page: Page, comment: Comment, before: str | None = None) -> None:
    adopt(actor=actor, page=page, attachment_ids=referenced_ids(comment.body))
    _tell(actor, page, comment, before)


def _tell(actor: User, page: Page, comment: Comment, before: str | None) -> None:
    """Each member hears once. Of an edit, which has a text `before`, only those newly mentioned hear."""
    roster, thread = Roster(page.address), comment.thread
    mentioned = roster.mentioned_in(comment.body) - roster.mentioned_in(before or "")
    taking_part: set[User | None] = set()
    for each in thread.comments.select_related("author") if before is None else ():
        taking_part |= {each.author, *roster.mentioned_in(each.body)}
    for user in roster.people:
        if user != actor and (user in mentioned or user in taking_part):
            kind, deed = ("mention", "mentioned you") if user in mentioned else ("reply", "replied")
            notify_about(
                recipient=user,
                thing=page.address,
                actor=actor,
                type=kind,
                title=f"{actor.display_name} {deed} on “{Truncator(page.title).chars(100)}”",
                message=Truncator(comment.body).chars(EXCERPT),
                link_url=thread.get_absolute_url(),
                link_text="Open the thread",
                page_id=page.pk,
                metadata={"threadId": thread.pk, "commentId": comment.pk},
            )

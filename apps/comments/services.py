import contextlib
from collections.abc import Iterator

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.comments import live
from apps.comments.access import Subject, access_subject, subject_for
from apps.comments.attaching import hold_named
from apps.comments.kinds import commentable
from apps.comments.models import Comment, Following, Thread
from apps.comments.searching import index_threads
from apps.comments.telling import tell
from apps.core.errors import Forbidden, Invalid, NotFound
from apps.core.lookup import find
from apps.core.roles import Role
from apps.notifications.services import withhold_mail
from apps.things.access import access_thing, checked
from apps.things.live import announce_to


def start_thread(
    *, actor: User, thing: str, body: str, quote: str = "", prefix: str = "", suffix: str = ""
) -> Thread:
    anchor = {"quote": quote, "prefix": prefix, "suffix": suffix} if quote else {}
    thread = Thread(thing=thing, **anchor)
    with _writing(actor, thread) as subject:
        thread.save(force_insert=True)
        _posted(actor, subject, thread.comments.create(author=actor, body=body))
    return thread


def reply(*, actor: User, thread: Thread, body: str) -> Comment:
    """It reopens a resolved thread, where nobody would see it."""
    with _writing(actor, thread) as subject:
        thread = find(Thread.objects.all(), thread.pk, "Thread")
        Thread.objects.filter(pk=thread.pk).update(resolved_at=None, resolved_by=None)
        comment = thread.comments.create(author=actor, body=body)
        _posted(actor, subject, comment)
    return comment


def set_resolved(*, actor: User, thread: Thread, resolved: bool) -> None:
    with _writing(actor, thread):
        Thread.objects.filter(pk=thread.pk, resolved_at__isnull=resolved).update(
            resolved_at=timezone.now() if resolved else None, resolved_by=actor if resolved else None
        )


def note_rewording(*, actor: User, thread: Thread, passage: dict[str, str]) -> None:
    """For those who can change the text. Others could only point a thread at words that it is not about."""
    subject = _subject_of(actor, thread, Role.EDITOR)
    if not thread.quote:
        raise Invalid("This thread is on the whole thing, and quotes no passage")
    Thread.objects.filter(pk=thread.pk).update(reworded=passage)
    live.announce(subject)


def edit_comment(*, actor: User, comment: Comment, body: str) -> Comment:
    with _writing(actor, comment.thread) as subject:
        comment = find(Comment.objects.all(), comment.pk, "Comment")
        if comment.author_id != actor.pk:
            raise Forbidden("Only its author can edit a comment")
        if (before := comment.body) != body:
            comment.body, comment.edited_at = body, timezone.now()
            comment.save(update_fields=["body", "edited_at"])
            _posted(actor, subject, comment, before)
    return comment


def delete_comment(*, actor: User, comment: Comment) -> None:
    """The replies stay. A thread goes with its last comment. An operator may do this in the trash too."""
    with _writing(actor, comment.thread) as subject:
        if comment.author_id != actor.pk and subject.role != Role.OWNER:
            raise Forbidden("Only its author or an owner can delete a comment")
        Comment.objects.filter(pk=comment.pk).delete()
        Thread.objects.filter(pk=comment.thread_id, comments=None).delete()
        withhold_mail(thing=subject.address, naming=comment.pk)


@transaction.atomic
def set_following(*, actor: User, thing: str, following: bool) -> None:
    _lock(thing)
    access_subject(actor, thing)
    Following.objects.update_or_create(thing=thing, user=actor, defaults={"follows": following})
    announce_to([actor.pk])


def _lock(address: str) -> None:
    kind, key = commentable(address)
    kind.lock_for_comment(key)


def _subject_of(actor: User, thread: Thread, needed: str) -> Subject:
    if not (subject := subject_for(actor, thread.thing)):
        raise NotFound("Thread not found")
    checked(subject.role, needed, subject.kind.noun)
    return subject


@contextlib.contextmanager
def _writing(actor: User, thread: Thread) -> Iterator[Subject]:
    """One at a time on a thing, or a reply could go with a thread that looked empty."""
    with transaction.atomic():
        _lock(thread.thing)
        subject = _subject_of(actor, thread, Role.COMMENTER)
        yield subject
        index_threads(Thread.objects.filter(pk=thread.pk))
        live.announce(subject)


def _posted(actor: User, subject: Subject, comment: Comment, before: str | None = None) -> None:
    thing = access_thing(actor, subject.address)
    hold_named(actor, comment)
    tell(actor, subject, thing, comment, before)

"""A thread holds the attachments that its comments name."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.attachments.holding import Keeper, Text, readable
from apps.attachments.references import MARKER, referenced_ids
from apps.comments.access import IsReadable
from apps.comments.models import Comment, Thread, ThreadAttachment
from apps.core.bulk import in_batches
from apps.things.access import held_roles_of, people_of


def visible_links(actor: User) -> QuerySet[ThreadAttachment]:
    return ThreadAttachment.objects.filter(IsReadable(actor, "thread"))


def hold_named(actor: User, comment: Comment) -> None:
    """Only what the writer can read."""
    _link(comment.thread_id, readable(actor, referenced_ids(comment.body)))


def _link(thread_id: str, attachment_ids: set[str]) -> None:
    links = [ThreadAttachment(thread_id=thread_id, attachment_id=pk) for pk in attachment_ids]
    ThreadAttachment.objects.bulk_create(links, ignore_conflicts=True)


class ThreadKeeper(Keeper):
    def texts(self) -> Iterator[Text]:
        for comment in in_batches(Comment.objects.filter(body__contains=MARKER).select_related("thread")):
            yield Text(comment.thread_id, (comment.body,), f"comment {comment.pk} on {comment.thread.thing}")

    def members(self, key: str) -> QuerySet[User]:
        things = Thread.objects.filter(pk=key).values_list("thing", flat=True)
        return User.objects.filter(pk__in=[user_id for thing in things for user_id in people_of(thing)])

    def open_to(self, user_id: str, keys: list[str]) -> Iterable[Any]:
        things = dict(Thread.objects.filter(pk__in=keys).values_list("pk", "thing"))
        roles = held_roles_of({(user_id, thing) for thing in things.values()})
        return [pk for pk, thing in things.items() if roles.get((user_id, thing))]

    def linked(self, key: str) -> Iterable[str]:
        return ThreadAttachment.objects.filter(thread=key).values_list("attachment", flat=True)

    def link_if_private(self, key: str, attachment_ids: set[str]) -> bool:
        _link(key, attachment_ids)
        return True

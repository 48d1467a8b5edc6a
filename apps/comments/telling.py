"""The notices that a comment causes."""

from django.utils.text import Truncator

from apps.accounts.models import User
from apps.comments.access import Subject
from apps.comments.following import choices
from apps.comments.mentions import Roster, known_to, readers_of
from apps.comments.models import Comment
from apps.notifications.services import notify_about
from apps.things.kinds import Thing

EXCERPT = 300
DEEDS = {"mention": "mentioned you", "reply": "replied", "comment": "commented"}


def thread_url(thing: Thing, thread_id: str) -> str:
    return f"{thing.url}{'&' if '?' in thing.url else '?'}thread={thread_id}"


def tell(actor: User, subject: Subject, thing: Thing, comment: Comment, before: str | None = None) -> None:
    """Each person hears once. Of an edit, which has a text `before`, only those newly mentioned hear."""
    readers = readers_of(subject)
    roster = known_to(actor, subject, readers)
    types = _following(subject, comment, readers) if before is None else {}
    types |= dict.fromkeys(roster.mentioned_in(comment.body) - roster.mentioned_in(before or ""), "mention")
    for user, type in types.items():
        notify_about(
            recipient=user,
            thing=subject.address,
            actor=actor,
            type=type,
            title=f"{actor.display_name} {DEEDS[type]} on “{Truncator(thing.title).chars(100)}”",
            message=Truncator(comment.body).chars(EXCERPT),
            link_url=thread_url(thing, comment.thread_id),
            link_text="Open the thread",
            page_id=subject.kind.page_id(subject.key),
            metadata={"threadId": comment.thread_id, "commentId": comment.pk},
        )


def _following(subject: Subject, comment: Comment, readers: list[User]) -> dict[User, str]:
    """Someone who was mentioned in a thread hears the rest of it, unless they have left the thing."""
    everyone, chosen = Roster(readers), choices(subject)
    taking_part: set[str | None] = set()
    for author_id, body in comment.thread.comments.exclude(pk=comment.pk).values_list("author", "body"):
        taking_part |= {author_id, *(user.pk for user in everyone.mentioned_in(body))}
    return {
        user: "reply" if user.pk in taking_part else "comment"
        for user in readers
        if chosen.get(user.pk, user.pk in taking_part)
    }

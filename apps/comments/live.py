"""Tells a thing's open screens that its comments have changed. A script that follows its text is not told."""

from rest_framework.request import Request

from apps.accounts.access import actor_of
from apps.comments.access import Subject, subject_for
from apps.core import events
from apps.core.events.hub import Stream
from apps.core.events.rights import Right
from apps.things.access import held_roles_of
from apps.things.addresses import required_address


def comments_topic(address: str) -> str:
    return f"comments:{address}"


def announce(subject: Subject) -> None:
    """A list's screen shows its rows' comments too."""
    event = {"type": "comments", "thing": subject.address, "pageId": subject.kind.page_id(subject.key)}
    events.publish(*((comments_topic(each), event) for each in (subject.address, subject.container) if each))


def follow(request: Request, stream: Stream) -> None:
    """An address whose comments the caller cannot read brings nothing."""
    actor, named = actor_of(request), request.query_params.get("thing")
    subject = subject_for(actor, required_address(named)) if named else None
    if subject and comments_topic(subject.address) not in stream.topics:
        stream.topics.append(comments_topic(subject.address))
        stream.rights.append(Right(_readers, (actor.pk, subject.address)))


def _readers(pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """The stream outlasts the thing itself, so that the event which tells of that can arrive."""
    roles = held_roles_of(pairs)
    return [pair for pair in pairs if pair not in roles or roles[pair]]

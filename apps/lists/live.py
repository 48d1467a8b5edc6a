"""Tells open screens that a list, or a person's tree of them, has changed."""

from rest_framework.request import Request

from apps.accounts.access import actor_of
from apps.core import events
from apps.core.events.hub import Stream
from apps.core.ids import is_ulid
from apps.lists.access import access_facts
from apps.lists.models import List
from apps.things.access import people_given, role_of, role_right

MOST_FOLLOWED = 50


def announce_tree(*user_ids: str) -> None:
    events.publish(*((f"lists:{user_id}", {"type": "lists"}) for user_id in user_ids))


def announce_heading(table: List) -> None:
    """To everyone who has access, since it may be in their sidebar."""
    announce_tree(*people_given(access_facts(table.pk, table.owner_id)))


def announce_content(table: List) -> None:
    _announce(table)


def announce_views(table: List) -> None:
    """Its revision does not tell of these."""
    _announce(table, views=True)


def _announce(table: List, **more: bool) -> None:
    event = {"type": "list", "listId": table.pk, "revision": table.revision, **more}
    events.publish((f"list:{table.pk}", event))


def follow(request: Request, stream: Stream) -> None:
    """`list_id` may have several, with commas. The id of a list that is hidden or gone brings nothing."""
    actor, asked = actor_of(request), request.query_params.get("list_id", "").split(",")[:MOST_FOLLOWED]
    stream.topics.append(f"lists:{actor.pk}")
    for list_id in dict.fromkeys(asked):
        if is_ulid(list_id) and role_of(actor, address := f"/list/{list_id}"):
            stream.topics.append(f"list:{list_id}")
            stream.rights.append(role_right(actor, address, or_gone=True))

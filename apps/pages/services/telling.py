"""Tells people that a page has begun to mention them."""

from collections import Counter
from datetime import timedelta
from urllib.parse import urlencode

from django.utils import timezone
from django.utils.text import Truncator

from apps.accounts.models import User
from apps.comments.telling import EXCERPT
from apps.core import jsontext
from apps.core.ids import is_ulid
from apps.notifications.models import Notification
from apps.notifications.services import notify_about
from apps.pages.access import facts_on
from apps.pages.models import Page
from apps.richtext.anchors import blocks
from apps.richtext.document import Node, children, text_attr
from apps.richtext.to_text import to_text
from apps.things.access import people_given

#: Notes of one meeting name a person often, and a line that is moved names them anew.
QUIET_FOR = timedelta(minutes=30)
MOST_TOLD = 100


def tell_mentioned(*, actor: User, page: Page, before: Node | None = None) -> None:
    """Those who are mentioned more often than `before`, if they can open the page."""
    if page.is_template or not (lines := _mentions(page.content)):
        return
    earlier = _mentions(before) if before else []
    added = Counter(user_id for user_id, _ in lines) - Counter(user_id for user_id, _ in earlier)
    if not (ids := [*filter(is_ulid, added)][:MOST_TOLD]):
        return
    told = Notification.objects.filter(
        user__in=ids, thing=page.address, type="mention", created_at__gt=timezone.now() - QUIET_FOR
    ).exclude(metadata__contains="threadId")
    people = User.objects.filter(pk__in=ids, is_active=True).filter(pk__in=people_given(facts_on(page)))
    for user in people.exclude(pk__in=told.values("user")):
        own = [line for user_id, line in lines if user_id == user.pk]
        line = next((line for line in own if (user.pk, line) not in earlier), own[-1])
        notify_about(
            recipient=user,
            thing=page.address,
            actor=actor,
            type="mention",
            title=f"{actor.display_name} mentioned you in “{Truncator(page.title).chars(100)}”",
            message=Truncator(to_text(line)).chars(EXCERPT),
            link_url=f"{page.address}?{urlencode({'find': ' '.join(to_text(line).split()[:8])})}",
            link_text="Open the page",
            page_id=page.pk,
        )


def _mentions(content: Node) -> list[tuple[str, Node]]:
    """Each person's id, with the line that has it."""
    if b"personMention" not in jsontext.dumps(content):  # Far quicker than a walk, and most pages have none.
        return []
    return [
        (text_attr(node, "userId"), block)
        for block in blocks(content)
        for node in children(block)
        if node["type"] == "personMention"
    ]

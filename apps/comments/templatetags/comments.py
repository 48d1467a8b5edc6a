import json
from typing import Any

from django import template
from django.utils.html import format_html, format_html_join

from apps.comments.access import Subject, subject_for
from apps.comments.kinds import Commentable
from apps.comments.mentions import Roster
from apps.comments.panel import Panel, open_count
from apps.things.kinds import split

register = template.Library()
register.filter("as_json", json.dumps)


def _subject(context: dict[str, Any], address: str) -> Subject | None:
    """The button and the panel share it."""
    request = context["request"]
    known = vars(request).setdefault("comment_subjects", {})
    if address not in known:
        has_comments = isinstance(split(address)[0], Commentable)
        known[address] = subject_for(request.user, address) if has_comments else None
    return known[address]


@register.inclusion_tag("comments/button.html", takes_context=True)
def comments_button(context: dict[str, Any], address: str) -> dict[str, Any]:
    return {"count": open_count(address), "shown": True} if _subject(context, address) else {}


@register.inclusion_tag("comments/panel.html", takes_context=True)
def comments_panel(context: dict[str, Any], address: str) -> dict[str, Any]:
    """For a thing that is open, and outside the trash. Its text is in the parts marked `data-quotable`."""
    subject = _subject(context, address)
    return {"panel": Panel(context["request"].user, subject)} if subject else {}


@register.filter
def with_mentions(text: str, roster: Roster) -> str:
    parts = (
        (format_html('<span class="person">@{}</span>', user.display_name) if user else part,)
        for part, user in roster.parts(text)
    )
    return format_html_join("", "{}", parts)

from typing import Any

from django import template
from django.utils.html import format_html, format_html_join

from apps.comments.access import threads_on
from apps.comments.mentions import Roster
from apps.comments.models import Thread
from apps.core.prepared import Prepared
from apps.pages.models import Page

register = template.Library()
_resolutions = Prepared(lambda page_id: Thread.objects.filter(page=page_id).values_list("resolved_at"))


@register.filter
def open_threads(page: Page) -> int:
    return _resolutions(page.pk).count((None,))


@register.simple_tag
def discussion_of(page: Page) -> dict[str, Any]:
    threads = list(threads_on(page).order_by("created_at", "pk")) if _resolutions(page.pk) else []
    resolved = sum(bool(thread.resolved_at) for thread in threads)
    roster = Roster(page.address) if threads else None
    return {"threads": threads, "open": len(threads) - resolved, "resolved": resolved, "roster": roster}


@register.filter
def with_mentions(text: str, roster: Roster) -> str:
    mention = '<span class="person" title="{}">@{}</span>'
    parts = (
        (format_html(mention, user.email, user.display_name) if user else part,)
        for part, user in roster.parts(text)
    )
    return format_html_join("", "{}", parts)

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import actor_of
from apps.comments.access import access_subject
from apps.comments.panel import Panel
from apps.core.screens import screen
from apps.things.addresses import required_address


@screen
def threads(request: HttpRequest) -> HttpResponse:
    """The inside of the panel. `screen` is the address of what is open, which for a row is its list."""
    actor, query = actor_of(request), request.GET
    subject, thing = access_subject(actor, required_address(query.get("thing", "")))
    batches = int(asked[:3]) if (asked := query.get("batches", "")).isdecimal() else 0
    panel = Panel(
        actor,
        subject,
        title=thing.title,
        resolved=query.get("state") == "resolved",
        batches=batches,
        chosen=query.get("thread", ""),
    )
    return render(
        request,
        "comments/parts.html",
        {"panel": panel, "is_part": query.get("screen", subject.address) != subject.address},
    )

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import actor_of
from apps.core.api.pagination import DEFAULT_LIMIT, NEWEST_FIRST, batch
from apps.core.screens import screen
from apps.notifications.access import visible_notifications, with_status

TABS = {"active": "Inbox", "unread": "Unread", "snoozed": "Snoozed", "archived": "Archived"}


@screen
def inbox(request: HttpRequest) -> HttpResponse:
    tab = wanted if (wanted := request.GET.get("show")) in TABS else "active"
    own = visible_notifications(actor_of(request))
    shown = with_status(own, tab)
    if tab == "active":
        shown = shown.exclude(pk__in=with_status(own, "snoozed"))
    found = batch(shown, NEWEST_FIRST, limit=DEFAULT_LIMIT, cursor=request.GET.get("cursor"))
    return render(request, "notifications/inbox.html", {"tabs": TABS, "tab": tab, "batch": found})

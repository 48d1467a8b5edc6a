from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import actor_of
from apps.core.api.pagination import DEFAULT_LIMIT, NEWEST_FIRST, batch
from apps.core.screens import screen
from apps.mail.services import sends_mail
from apps.notifications.access import preferences_of, visible_notifications, with_status
from apps.notifications.mailing import has_verified_address
from apps.notifications.services import MAILED_AFTER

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


@screen
def settings_screen(request: HttpRequest) -> HttpResponse:
    actor = actor_of(request)
    context = {
        "preferences": preferences_of(actor),
        "sends_mail": sends_mail(),
        "verified": has_verified_address(actor),
        "minutes": MAILED_AFTER.seconds // 60,
    }
    return render(request, "notifications/settings.html", context)

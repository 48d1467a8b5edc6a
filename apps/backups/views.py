from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import actor_of
from apps.backups.safety import copies_of
from apps.core.screens import screen


@screen
def backup_settings(request: HttpRequest) -> HttpResponse:
    context = {
        "copies": copies_of(actor_of(request)),
        "most": settings.SAFETY_COPIES,
        "days": settings.SAFETY_COPY_DAYS,
    }
    return render(request, "backups/settings.html", context)

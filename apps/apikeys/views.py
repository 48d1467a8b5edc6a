from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.accounts.access import actor_of
from apps.core.screens import screen


@screen
def key_settings(request: HttpRequest) -> HttpResponse:
    return render(request, "apikeys/settings.html", {"keys": actor_of(request).api_keys.all()})

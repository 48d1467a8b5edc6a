from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core.screens import screen


@screen
def workspace_settings(request: HttpRequest) -> HttpResponse:
    return render(request, "workspaces/settings.html")

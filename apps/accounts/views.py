from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from apps.core.screens import screen


@screen
def profile(request: HttpRequest) -> HttpResponse:
    return render(request, "accounts/profile.html")

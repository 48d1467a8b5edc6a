"""The server's own settings and routes, and one more: a bare view that reads one row."""

from django.http import HttpRequest, JsonResponse
from django.urls import include, path
from django.utils.functional import SimpleLazyObject

from scrivenry.settings import *  # noqa: F403

ROOT_URLCONF = __name__


def floor(request: HttpRequest, id: str) -> JsonResponse:
    from apps.workspaces.models import Workspace

    return JsonResponse({"name": Workspace.objects.get(pk=id).name})


urlpatterns = SimpleLazyObject(lambda: [path("floor/<id>", floor), path("", include("scrivenry.urls"))])

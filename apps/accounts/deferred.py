from collections.abc import Callable
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.module_loading import import_string
from django.views.decorators.cache import never_cache


def deferred(dotted_path: str) -> Callable[..., HttpResponse]:
    """Imports the view at its first use, so that a server loads WebAuthn and JWT code only if it must."""

    @never_cache
    def view(request: HttpRequest, **arguments: Any) -> HttpResponse:
        return import_string(dotted_path)(request, **arguments)

    return view

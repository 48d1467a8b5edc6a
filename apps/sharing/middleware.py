from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin

from apps.accounts.access import actor_of
from apps.core.errors import NotFound
from apps.things.access import role_of
from apps.things.addresses import address_in


class AskForAccessMiddleware(MiddlewareMixin):
    """On the "not found" screen at or below a thing's address, offers to ask for access."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, NotFound):
            return None
        address = address_in("/".join(request.path.split("/")[:3]))
        if not (address and request.user.is_authenticated) or role_of(actor_of(request), address):
            return None
        message = exception.message[0].upper() + exception.message[1:].rstrip(".")
        response = render(request, "sharing/not_found.html", {"message": message}, status=404)
        add_never_cache_headers(response)
        return response

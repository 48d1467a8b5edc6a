"""Errors raised outside the API views: JSON on API paths, and a page everywhere else."""

import sys

from django.conf import settings
from django.core.exceptions import DisallowedHost, RequestDataTooBig
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin

from apps.core.api.dialects import CODED
from apps.core.errors import AppError, Forbidden, Invalid, NotFound, TooLarge
from apps.core.outages import outage_error

API_PREFIXES = ("/api/", "/projects/")
HEADINGS = {
    403: "That is not allowed",
    404: "Nothing here",
    410: "This link has expired",
    429: "Slow down",
    500: "Something went wrong",
}


def error_response(request: HttpRequest, error: AppError) -> HttpResponse:
    if f"{request.path}/".startswith(API_PREFIXES):
        view = getattr(request.resolver_match and request.resolver_match.func, "cls", None)
        return JsonResponse(
            getattr(view, "dialect", CODED).body(error), status=error.status, headers=error.headers
        )
    # Rendered without the request, so that it needs no database.
    context = {
        "error": error,
        "heading": HEADINGS.get(error.status, "That did not work"),
        "request": {"COOKIES": request.COOKIES},
    }
    return HttpResponse(render_to_string("error.html", context), status=error.status, headers=error.headers)


class ErrorPageMiddleware(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        error = exception if isinstance(exception, AppError) else outage_error(exception)
        return error_response(request, error) if error else None


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, DisallowedHost):
        advice = "Scrivenry does not answer at this address. Set SCRIVENRY_URL to it and restart."
        return error_response(request, Invalid(advice))
    if isinstance(exception, RequestDataTooBig):
        return error_response(request, TooLarge("The form", settings.DATA_UPLOAD_MAX_MEMORY_SIZE))
    return error_response(request, Invalid("The request could not be read"))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_response(request, Forbidden("Your account may not do that"))


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    return error_response(request, Forbidden(f"Go back, reload the form and send it again. {reason}"))


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return error_response(request, NotFound("There is nothing at this address"))


def server_error(request: HttpRequest) -> HttpResponse:
    error = outage_error(sys.exception()) or AppError("The server met an error, and has logged it")
    return error_response(request, error)

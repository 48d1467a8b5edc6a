"""The entrance for a visitor with a link. The thing's own kind draws what is behind it."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods, require_safe

from apps.attachments.access import access_attachment
from apps.attachments.holding import readable
from apps.attachments.services import attachment_response
from apps.core.api.bodies import admit_body
from apps.core.downloads import INERT
from apps.core.errors import Gone, Invalid, NotFound, RateLimited, Unauthorized
from apps.core.ids import is_ulid
from apps.core.transfers import Spool
from apps.links import access
from apps.links.models import Link


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def entrance(request: HttpRequest, token: str, part: str | None = None) -> HttpResponseBase:
    visit = access.live_link(token, only="page" if part else "")
    visit.part = part
    try:
        if request.method == "POST":
            return _with_headers(_unlock(request, visit.link), {})
        access.require_unlocked(request, visit)
    except (Unauthorized, RateLimited) as error:
        context = {"problem": error.message if request.method == "POST" else None}
        response = render(request, "links/locked.html", context, status=error.status)
        return _with_headers(response, error.headers)
    screen = visit.kind.visitor_screen(request, visit)
    return screen if visit.link.is_indexed and "q" not in request.GET else _with_headers(screen, {})


# An answer is nobody's, so no login is at stake, and a visitor needs no cookie to send one.
@csrf_exempt
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def answers(request: HttpRequest, token: str) -> HttpResponseBase:
    visit = access.live_link(token)
    if not visit.link.is_form:
        raise NotFound("This link does not lead to a form")
    if request.method != "POST":
        return redirect(visit.link.path)
    try:
        access.require_unlocked(request, visit)
    except Unauthorized as error:
        advice = (
            "This form needs its password. Enter it at the form's link in another tab, then reload this one"
        )
        raise Unauthorized(advice) from error
    if request.content_type != "application/x-www-form-urlencoded":
        raise Invalid("A form takes no files. Send it as application/x-www-form-urlencoded")
    admit_body(request, settings.DATA_UPLOAD_MAX_MEMORY_SIZE, Spool)
    return _with_headers(visit.kind.visitor_answer(request, visit), {})


@never_cache
@require_safe
def calendar(request: HttpRequest, token: str) -> HttpResponseBase:
    visit = access.live_link(token)
    try:
        access.require_unlocked_for_program(request, visit)
    except Unauthorized:
        challenge = {"WWW-Authenticate": 'Basic realm="Shared calendar", charset="UTF-8"'}
        advice = "This calendar needs its link's password. Any name will do.\n"
        return _with_headers(HttpResponse(advice, "text/plain", status=401), challenge)
    access.count_visit(request)
    feed = HttpResponse(visit.kind.visitor_calendar(visit), "text/calendar; charset=utf-8")
    return _with_headers(feed, INERT)


@require_safe
def attachment(request: HttpRequest, token: str, id: str) -> HttpResponseBase:
    try:
        visit = access.access_link(request, token)
    except (Gone, NotFound, Unauthorized):
        # A text that was copied from the link's page keeps this address after the link has closed.
        if not (request.user.is_authenticated and is_ulid(id) and readable(request.user, [id])):
            raise
        found = access_attachment(request.user, id)
    else:
        found = visit.kind.visitor_attachment(visit, id)
    return _with_headers(attachment_response(request, found), {})


def _unlock(request: HttpRequest, link: Link) -> HttpResponseBase:
    response = redirect(request.get_full_path())
    if link.has_password:
        access.check_link_password(request, link, request.POST.get("password", ""))
        access.remember_unlocked(response, link)
    return response


def _with_headers(response: HttpResponseBase, headers: dict[str, str]) -> HttpResponseBase:
    for name, value in (access.NOT_INDEXED | headers).items():
        response[name] = value
    return response

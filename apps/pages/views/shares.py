"""What a visitor with a link sees."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.safestring import mark_safe
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from apps.attachments.access import access_attachment
from apps.attachments.holding import readable
from apps.attachments.services import attachment_response
from apps.core.errors import Gone, NotFound, RateLimited, Unauthorized
from apps.core.ids import is_ulid
from apps.pages.api.sharing import NOT_INDEXED
from apps.pages.services import sharing
from apps.richtext.to_html import to_html


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def shared_page(request: HttpRequest, token: str) -> HttpResponseBase:
    try:
        response = _unlock(request, token) if request.method == "POST" else _show(request, token)
    except (Unauthorized, RateLimited) as error:
        context = {"problem": error.message if request.method == "POST" else None}
        response = render(request, "pages/share_locked.html", context, status=error.status)
        return _with_headers(response, error.headers)
    return _with_headers(response, {})


@require_safe
def shared_file(request: HttpRequest, token: str, id: str) -> HttpResponseBase:
    try:
        share = sharing.access_share(request, token)
    except (Gone, NotFound, Unauthorized):
        # A text that was copied from the link's page keeps this address after the link has closed.
        if not (request.user.is_authenticated and is_ulid(id) and readable(request.user, [id])):
            raise
        attachment = access_attachment(request.user, id)
    else:
        attachment = sharing.shared_attachment(share, id)
    return _with_headers(attachment_response(request, attachment), {})


def _show(request: HttpRequest, token: str) -> HttpResponse:
    share = sharing.access_share(request, token)
    page, content = share.page, sharing.public_content(share, share.page)
    context = {
        "share": share,
        "page": page,
        "cover": sharing.public_cover(share, page),
        "html": mark_safe(to_html(content, page_url=None)),
        "editor_data": {
            "url": f"/api/public/{token}",
            "revision": page.revision,
            "title": page.title,
            "content": content,
        },
    }
    return render(request, "pages/share.html", context)


def _unlock(request: HttpRequest, token: str) -> HttpResponse:
    share, response = sharing.live_share(token), redirect("share", token)
    if share.has_password:
        sharing.check_share_password(request, share, request.POST.get("password", ""))
        sharing.remember_unlocked(response, share)
    return response


def _with_headers(response: HttpResponseBase, headers: dict[str, str]) -> HttpResponseBase:
    for name, value in (NOT_INDEXED | headers).items():
        response[name] = value
    return response

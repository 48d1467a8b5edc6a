"""A page, or a whole workspace, as a file."""

import base64
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from django.conf import settings
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.safestring import mark_safe

from apps.attachments.kinds import RASTER_TYPES
from apps.attachments.services import open_attachment
from apps.core import jsontext
from apps.core.api.fields import timestamp
from apps.core.errors import NotFound
from apps.core.templatetags.ui import asset_text
from apps.pages.models import Page
from apps.pages.services.attaching import attachments_of, shown_in
from apps.richtext.document import with_title
from apps.richtext.links import with_urls
from apps.richtext.markdown import to_markdown
from apps.richtext.to_html import to_html
from apps.richtext.to_text import to_text

EXPORT_VERSION = "1.0.0"
MOST_EMBEDDED_BYTES = 30 * 2**20


class Format(NamedTuple):
    extension: str
    media_type: str
    write: Callable[[Page], str]


def _absolute(url: str) -> str:
    return settings.PUBLIC_URL + url if url.startswith("/") and not url.startswith("//") else url


def _embedded_images(page: Page) -> dict[str, str]:
    images, room = {}, MOST_EMBEDDED_BYTES
    shown = shown_in(page)
    for image in attachments_of(page).filter(content_type__in=RASTER_TYPES):
        if image.pk in shown and image.size <= room:
            try:
                with open_attachment(image) as file:
                    images[image.url] = (
                        f"data:{image.content_type};base64,{base64.b64encode(file.read()).decode()}"
                    )
                room -= image.size
            except NotFound:
                continue  # The text is worth more than one missing picture.
    return images


def _html(page: Page) -> str:
    images = _embedded_images(page)
    content = with_urls(with_urls(page.content, lambda url: images.get(url, url), names=("src",)), _absolute)
    html = to_html(content, page_url=f"{settings.PUBLIC_URL}/page/")
    context = {"page": page, "html": mark_safe(html), "css": mark_safe(asset_text("export.css"))}
    return render_to_string("pages/export.html", context)


FORMATS = {
    "markdown": Format(
        ".md",
        "text/markdown",
        lambda page: to_markdown(with_urls(with_title(page.title, page.content), _absolute)),
    ),
    "html": Format(".html", "text/html", _html),
    "text": Format(
        ".txt", "text/plain", lambda page: to_text(with_title(page.title, page.content)).rstrip("\n") + "\n"
    ),
}


def workspace_json(workspace: dict[str, Any], pages: Iterator[dict[str, Any]]) -> Iterator[bytes]:
    """Written a page at a time, so that memory does not grow with the workspace."""
    head = {"version": EXPORT_VERSION, "exportedAt": timestamp(timezone.now()), "workspace": workspace}
    yield jsontext.dumps(head)[:-1] + b',"pages":['
    for index, page in enumerate(pages):
        yield (b"," if index else b"") + jsontext.dumps(page)
    yield b"]}"

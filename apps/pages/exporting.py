"""A page, or a whole workspace, as a file."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from django.conf import settings
from django.utils import timezone

from apps.attachments.embedding import Embedder
from apps.attachments.references import referenced_id
from apps.core import jsontext
from apps.core.api.fields import timestamp
from apps.core.downloads import standalone_html
from apps.pages.models import Page
from apps.pages.services.attaching import attachments_of, shown_in
from apps.richtext.document import with_title
from apps.richtext.links import with_urls
from apps.richtext.markdown import to_markdown
from apps.richtext.privacy import without_private
from apps.richtext.to_html import to_html
from apps.richtext.to_text import to_text

EXPORT_VERSION = "1.0.0"


class Format(NamedTuple):
    extension: str
    media_type: str
    write: Callable[[Page], str]
    shows_embeds: bool = False


def _absolute(url: str) -> str:
    return settings.PUBLIC_URL + url if url.startswith("/") and not url.startswith("//") else url


def _html(page: Page) -> str:
    shown, embed = shown_in(page), Embedder()
    images = {image.pk: embed(image) for image in attachments_of(page) if image.pk in shown}
    content = with_urls(
        with_urls(
            without_private(page.content), lambda url: images.get(referenced_id(url), url), names=("src",)
        ),
        _absolute,
    )
    html = to_html(content, page_url=f"{settings.PUBLIC_URL}/page/")
    return standalone_html(page.title, html)


FORMATS = {
    "markdown": Format(
        ".md",
        "text/markdown",
        lambda page: to_markdown(with_urls(with_title(page.title, page.content), _absolute)),
    ),
    "html": Format(".html", "text/html", _html, shows_embeds=True),
    "text": Format(
        ".txt",
        "text/plain",
        lambda page: to_text(with_title(page.title, without_private(page.content))).rstrip("\n") + "\n",
    ),
}


def workspace_json(workspace: dict[str, Any], pages: Iterator[dict[str, Any]]) -> Iterator[bytes]:
    """Written a page at a time, so that memory does not grow with the workspace."""
    head = {"version": EXPORT_VERSION, "exportedAt": timestamp(timezone.now()), "workspace": workspace}
    yield jsontext.dumps(head)[:-1] + b',"pages":['
    for index, page in enumerate(pages):
        yield (b"," if index else b"") + jsontext.dumps(page)
    yield b"]}"

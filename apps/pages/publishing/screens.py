"""The screens of a published page or site."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe
from django.utils.text import Truncator

from apps.links.access import count_visit
from apps.lists.publishing import shared_view_html
from apps.pages.covers import cover_image
from apps.pages.embeds import embedded_ids, with_embeds
from apps.pages.mentions import mentioned_page_ids
from apps.pages.models import Page
from apps.pages.publishing.content import public_content, public_cover
from apps.pages.publishing.searching import search_site
from apps.pages.publishing.site import Entry, Site
from apps.richtext.anchors import MOST_EMBEDS, blocks, element_id
from apps.richtext.document import Node, text_attr
from apps.richtext.links import MEDIA_SCHEMES, safe_link
from apps.richtext.to_html import to_html
from apps.richtext.to_text import to_text
from apps.search.highlights import at_match
from apps.things.addresses import address_in

SUMMARY_LENGTH = 200
#: Of a longer level, the navigation shows this many pages on each side of the open one.
NEIGHBOURS = 100


def page_screen(request: HttpRequest, site: Site, page: Page) -> HttpResponse:
    content, cover = public_content(site, page), public_cover(site, page)
    editable = site.link.allow_editing and page is site.top
    named = mentioned_page_ids(content)
    context = _around(site, page) | {
        "cover": cover,
        "html": mark_safe(_html(site, content)),
        "card": _card(site, page, content, cover),
        "subpages": [
            (each, site.path_of(each.id)) for each in site.children_of(page.pk) if each.id not in named
        ],
        **_neighbours(site, page),
    }
    if editable:
        context["editor_data"] = {
            "url": f"/api/public/{site.link.token}",
            "revision": page.revision,
            "title": page.title,
            "content": public_content(site, page, editable=True),
        }
    return render(request, "pages/share.html", context)


def search_screen(request: HttpRequest, site: Site, text: str) -> HttpResponse:
    count_visit(request)
    hits = []
    for hit in search_site(site, text):
        url = at_match(site.path_of(hit.id), hit.highlight)
        hits.append(
            {"url": url, "title": mark_safe(hit.title_highlight), "context": mark_safe(hit.highlight)}
        )
    return render(request, "pages/share_search.html", _around(site, None) | {"query": text, "hits": hits})


def _html(site: Site, content: Node) -> str:
    def link(href: str) -> str:
        """A link to anything else on this server would only lead to the login."""
        path, _, fragment = href.partition("#")
        place = fragment and f"#{element_id(fragment)}"
        if not (address := address_in(path)):
            return href if path else place
        page_id = address.removeprefix("/page/")
        return site.path_of(page_id) + place if page_id in site.entries else ""

    if ids := embedded_ids(content):
        content = with_embeds(content, site.pages(ids).in_bulk(), lambda page: public_content(site, page))
    return to_html(content, f"{site.link.path}/", link=link, view=_view_drawer(site))


def _view_drawer(site: Site) -> Callable[[Node], str]:
    """It gives nothing for a view that has no link of its own, or that is past the limit of embeds."""
    places: dict[int, int] = {}

    @cache
    def html_of(key: str) -> str:
        return shared_view_html(*site.views[key], site.link.created_by) or ""

    def draw(node: Node) -> str:
        place = places.setdefault(id(node), len(places))  # A text may be rendered twice over.
        return html_of(text_attr(node, "viewId")) if place < MOST_EMBEDS else ""

    return draw


def _around(site: Site, page: Page | None) -> dict[str, Any]:
    line = list(site.line_to(page.pk if page else site.top.pk))[::-1]
    return {
        "share": site.link,
        "page": page,
        "top": site.top,
        "trail": [(entry.title, site.path_of(entry.id)) for entry in (line[:-1] if page else line)],
        "navigation": list(_navigation(site, site.top.pk, [entry.id for entry in line])),
    }


def _navigation(site: Site, parent_id: str, line: list[str]) -> Iterator[tuple[str, Entry | None, str, bool]]:
    """A "page" with its address and whether it has subpages, or the "start" or the "end" of a level."""
    level = site.children_of(parent_id)
    at = next((at for at, entry in enumerate(level) if entry.id in line), 0)
    for entry in level[max(at - NEIGHBOURS, 0) : at + NEIGHBOURS]:
        has_subpages = bool(site.children_of(entry.id))
        yield "page", entry, site.path_of(entry.id), has_subpages
        if has_subpages and entry.id in line:
            yield "start", None, "", False
            yield from _navigation(site, entry.id, line)
            yield "end", None, "", False


def _neighbours(site: Site, page: Page) -> dict[str, tuple[str, str]]:
    order = list(site.entries)
    places = {"previous": order.index(page.pk) - 1, "next": order.index(page.pk) + 1}
    return {
        name: (site.entries[order[at]].title, site.path_of(order[at]))
        for name, at in places.items()
        if 0 <= at < len(order)
    }


def _card(site: Site, page: Page, content: Node, cover: str | None) -> dict[str, str]:
    """What chat programs show beside the link."""
    paragraphs = (to_text(block) for block in blocks(content) if block["type"] == "paragraph")
    pictures = (text_attr(block, "src") for block in blocks(content) if block["type"] == "imageBlock")
    picture = safe_link(cover_image(cover or "") or next(pictures, ""), MEDIA_SCHEMES)
    return {
        "url": settings.PUBLIC_URL + site.path_of(page.pk),
        "summary": Truncator(" ".join(next(filter(None, paragraphs), "").split())).chars(SUMMARY_LENGTH),
        "picture": settings.PUBLIC_URL + picture if picture.startswith(site.link.path) else picture,
    }

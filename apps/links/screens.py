"""What the kinds' screens for visitors have in common."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest

PAGE_SIZE = 100


def page_of(request: HttpRequest, items: Any) -> Page:
    """For `links/pager.html`. A number that is out of range gives the last page."""
    return Paginator(items, PAGE_SIZE).get_page(request.GET.get("page"))

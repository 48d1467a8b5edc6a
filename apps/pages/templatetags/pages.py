import json
import re
from datetime import date
from typing import Any

from django import template

from apps.core.trees import open_rows
from apps.pages import covers
from apps.pages.access import known_tags
from apps.pages.services.personal import favorite_pages
from apps.pages.sidebar import Level, tree_level

register = template.Library()
register.filter(covers.cover_background)
register.filter(covers.cover_image)
register.filter(favorite_pages)
register.filter(known_tags)


@register.filter
def property_rows(properties: dict[str, Any]) -> list[tuple[str, str, Any]]:
    """Each property's name, the kind of control that edits it, and its value there."""
    return [(name, *_control(value)) for name, value in properties.items()]


def _control(value: Any) -> tuple[str, Any]:
    if isinstance(value, bool):
        return "checkbox", value
    if isinstance(value, list) and all(
        isinstance(item, str) and re.fullmatch(r"[^,\s]([^,\n]*[^,\s])?", item) for item in value
    ):
        return "list", ", ".join(value)
    if not isinstance(value, str):
        return "json", json.dumps(value, ensure_ascii=False)
    return "date" if _is_date(value) else "text", value


def _is_date(text: str) -> bool:
    try:
        return date.fromisoformat(text).isoformat() == text
    except ValueError:
        return False


@register.simple_tag(takes_context=True)
def page_tree(context: dict[str, Any]) -> Level:
    """The workspace's top level, opened as the browser remembers it and down to the page on screen."""
    open_ids = open_rows(context["request"], "pages")
    if page := context.get("page"):
        open_ids |= set(page.ancestor_ids)
    return tree_level(context["workspace"].pk, None, open_ids)

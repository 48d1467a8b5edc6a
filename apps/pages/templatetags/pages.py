from typing import Any

from django import template

from apps.core.trees import open_rows
from apps.pages import covers
from apps.pages.sidebar import Level, tree_level

register = template.Library()
register.filter(covers.cover_background)
register.filter(covers.cover_image)


@register.simple_tag(takes_context=True)
def page_tree(context: dict[str, Any]) -> Level:
    """The workspace's top level, opened as the browser remembers it and down to the page on screen."""
    open_ids = open_rows(context["request"], "pages")
    if page := context.get("page"):
        open_ids |= set(page.ancestor_ids)
    return tree_level(context["workspace"].pk, None, open_ids)

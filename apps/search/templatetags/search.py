from typing import Any

from django import template

from apps.search import links

register = template.Library()


@register.inclusion_tag("search/backlinks.html", takes_context=True)
def backlinks(context: dict[str, Any], kind: str, key: object) -> dict[str, Any]:
    return {"found": links.backlinks(context["request"].user, f"/{kind}/{key}")}

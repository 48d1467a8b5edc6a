from typing import Any

from django import template

from apps.core.trees import open_rows
from apps.home.sections import Section, standings
from apps.lists.sidebar import Node, sections

register = template.Library()


@register.simple_tag(takes_context=True)
def list_sections(context: dict[str, Any]) -> dict[Section, list[Node]]:
    request = context["request"]
    held = standings(request, context["workspace"].pk)
    return sections(request.user, held, open_rows(request, "lists"), context.get("list_trail", []))


@register.filter
def count_at_top(nodes: list[Node]) -> int:
    depth = count = 0
    for node in nodes:
        count += depth == 0
        depth += {"folder": 1, "end": -1}.get(node.kind, 0)
    return count

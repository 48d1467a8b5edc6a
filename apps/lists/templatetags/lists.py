from typing import Any

from django import template

from apps.core.trees import open_rows
from apps.lists.sidebar import Node, tree_nodes

register = template.Library()


@register.simple_tag(takes_context=True)
def list_tree(context: dict[str, Any]) -> list[Node]:
    request = context["request"]
    return list(tree_nodes(request.user, None, open_rows(request, "lists"), context.get("list_trail", [])))

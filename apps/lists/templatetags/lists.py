from typing import Any

from django import template
from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.trees import open_rows
from apps.lists.access import own_lists
from apps.lists.models import List
from apps.lists.sidebar import Node, tree_nodes

register = template.Library()


@register.simple_tag(takes_context=True)
def list_tree(context: dict[str, Any]) -> list[Node]:
    request = context["request"]
    return list(tree_nodes(request.user, None, open_rows(request, "lists"), context.get("list_trail", [])))


@register.filter
def trashed_lists(actor: User) -> QuerySet[List]:
    return own_lists(actor, trashed=True).order_by("-trashed_at")

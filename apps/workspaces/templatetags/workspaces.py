from typing import Any

from django import template

from apps.workspaces.access import memberships, role_in

register = template.Library()
register.filter(memberships)


@register.simple_tag(takes_context=True)
def role_here(context: dict[str, Any]) -> str:
    """The reader's role in the screen's workspace. Several templates ask, so the request keeps it."""
    request = context["request"]
    if not hasattr(request, "role_here"):
        request.role_here = role_in(request.user, context["workspace"].pk)
    return request.role_here

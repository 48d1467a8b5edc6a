from typing import Any

from django import template
from django.db.models import QuerySet

from apps.accounts.models import User
from apps.core.prepared import Prepared
from apps.core.roles import Role, allows
from apps.workspaces.access import role_in
from apps.workspaces.models import Membership, Workspace

register = template.Library()


@Prepared
def _joined(user_id: str) -> QuerySet:
    joined = Membership.objects.filter(user=user_id).order_by("created_at")
    return joined.values_list("workspace", "role", "workspace__name", "workspace__icon")


@register.filter
def joined_workspaces(user: User) -> list[tuple[str, str, str, str | None]]:
    return _joined(user.pk)


_two_members = Prepared(lambda pk: Membership.objects.filter(workspace=pk).values_list("pk")[:2])


@register.filter
def is_team(workspace: Workspace) -> bool:
    return len(_two_members(workspace.pk)) > 1


@register.filter
def writes(role: str) -> bool:
    return allows(role or None, Role.EDITOR)


@register.simple_tag(takes_context=True)
def role_here(context: dict[str, Any]) -> str:
    """The reader's role in the screen's workspace. Several templates ask, so the request keeps it."""
    request = context["request"]
    if not hasattr(request, "role_here"):
        request.role_here = role_in(request.user, context["workspace"].pk)
    return request.role_here

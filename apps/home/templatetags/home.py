from typing import Any

from django import template
from django.http import HttpRequest
from django.utils.html import format_html

from apps.accounts.models import User
from apps.core.prepared import Prepared
from apps.core.roles import Role
from apps.home import access
from apps.home.changes import Changing
from apps.things.access import role_of
from apps.things.kinds import split

register = template.Library()
register.filter(access.favorites)

LIMITS: dict[str | None, str] = {Role.VIEWER: "View only", Role.COMMENTER: "Can comment"}

#: How many of a room's rows a section shows until it is asked for all. The stylesheet hides the rest.
FEW, MORE = 4, 8

_person = Prepared(lambda pk: User.objects.filter(pk=pk))


@register.inclusion_tag("home/bar.html", takes_context=True)
def thing_bar(context: dict[str, Any], address: str, role: str | None = None) -> dict[str, Any]:
    """The top bar's verbs for a thing that is open. A view that knows the reader's `role` saves queries."""
    request = context["request"]
    kind, key = split(address)
    change = kind.last_change(key) if isinstance(kind, Changing) else None
    role = role or role_of(request.user, address)
    return {
        "request": request,
        "user": request.user,
        "address": address,
        "role": role,
        "limit": LIMITS.get(role),
        "change": change,
        "changer": _person.first(change.by) if change and change.by else None,
        "favorite": access.is_favorite(request.user, address),
    }


@register.filter
def remembered(request: HttpRequest, cookie: str) -> list[str]:
    return request.COOKIES.get(cookie, "").split(".")


@register.simple_tag(takes_context=True)
def capped(context: dict[str, Any], room: str, count: int, is_main: bool = False) -> str:
    """The attributes of the element around one room's rows in a section."""
    name = f"{context['section']}-{room}"
    most = MORE if is_main else FEW
    if count <= most + 1:  # The button would take the row that it saves.
        return ""
    state = "data-all" if name in remembered(context["request"], "unrolled") else ""
    return format_html('data-capped="{}" data-most="{}" {}', name, most, state)

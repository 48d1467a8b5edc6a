from django import template

from apps.accounts.models import User
from apps.filetasks.places import Root, Storage

register = template.Library()


@register.filter
def storage_roots(user: User) -> list[Root]:
    return list(Storage(user).roots.values())

from django import template

from apps.accounts.models import User

register = template.Library()


@register.simple_tag
def has_been_used() -> bool:
    """An account that an operator made by command has never logged in."""
    return User.objects.filter(last_login__isnull=False).exists()

from django import template

from apps.links.access import link_to

register = template.Library()


@register.filter
def is_published(address: str) -> bool:
    link = link_to(address)
    return link is not None and not link.expired

from django import template

from apps.links.access import link_to
from apps.links.kinds import Linkable
from apps.things.kinds import split

register = template.Library()


@register.filter
def is_published(address: str) -> bool:
    link = link_to(address)
    if link and not link.expired:
        return True
    kind, key = split(address)
    return isinstance(kind, Linkable) and any(not each.expired for each in kind.links_of_parts(key))

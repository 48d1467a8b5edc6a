from collections import defaultdict
from typing import Any

from django import template

from apps.filetasks.places import Root, Storage
from apps.home.sections import Section, Standing, standings

register = template.Library()


@register.simple_tag(takes_context=True)
def root_sections(context: dict[str, Any]) -> dict[Section, list[Root]]:
    request = context["request"]
    held, found = standings(request, context["workspace"].pk), defaultdict(list)
    for root in Storage(request.user).roots.values():
        if section := held.get(root.address or "", Standing()).section(is_own=root.address is None):
            found[section].append(root)
    return dict(found)

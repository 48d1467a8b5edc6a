from collections import defaultdict
from typing import Any

from django import template

from apps.core.names import natural_order
from apps.core.prepared import Prepared
from apps.home.sections import Section, Standing, standings
from apps.projects.access import joined_projects
from apps.projects.models import Project

register = template.Library()
register.filter(joined_projects)
MOST_IN_A_SECTION = 30

_latest = Prepared(lambda user_id: joined_projects(user_id).only("name", "owner_id")[:500])


@register.simple_tag(takes_context=True)
def project_sections(context: dict[str, Any]) -> dict[Section, list[tuple[Project, Standing]]]:
    """Those that changed last, by name."""
    request = context["request"]
    held, found = standings(request, context["workspace"].pk), defaultdict(list)
    for project in _latest(request.user.pk):
        standing = held.get(project.address, Standing())
        if section := standing.section(is_own=project.owner_id == request.user.pk):
            found[section].append((project, standing))
    return {
        section: sorted(rows[:MOST_IN_A_SECTION], key=lambda row: natural_order(row[0].name))
        for section, rows in found.items()
    }

from django import template

from apps.accounts.models import User
from apps.core.prepared import Prepared
from apps.projects.access import joined_projects
from apps.projects.models import Project

register = template.Library()
register.filter(joined_projects)
_latest = Prepared(lambda user_id: joined_projects(user_id).only("name")[:12])


@register.filter
def latest_projects(user: User) -> list[Project]:
    return _latest(user.pk)

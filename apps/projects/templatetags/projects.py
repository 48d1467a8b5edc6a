from django import template

from apps.projects.access import joined_projects

register = template.Library()
register.filter(joined_projects)

"""Tells open screens that a project has changed."""

from rest_framework.request import Request

from apps.accounts.access import actor_of
from apps.core import events
from apps.core.events.hub import Stream
from apps.projects.access import access_project
from apps.projects.models import Project
from apps.things.access import role_right


def announce(project: Project) -> None:
    data = {"type": "project", "projectId": str(project.pk), "clock": project.clock}
    events.publish((f"project:{project.pk}", data))


def follow(request: Request, stream: Stream) -> None:
    if project_id := request.query_params.get("project_id"):
        actor = actor_of(request)
        project = access_project(actor, project_id)
        stream.topics.append(f"project:{project.pk}")
        stream.rights.append(role_right(actor, project.address))

"""Tells open screens that a project has changed."""

from rest_framework.request import Request

from apps.accounts.access import actor_of
from apps.core import events
from apps.core.events.hub import Stream
from apps.core.events.rights import Right
from apps.projects.access import access_project, live_projects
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
        stream.rights += [role_right(actor, project.address), Right(_live, str(project.pk))]


def _live(ids: list[str]) -> list[str]:
    return [str(pk) for pk in live_projects().filter(pk__in=ids).values_list("pk", flat=True)]

"""Tells open screens that a project has changed."""

from uuid import UUID

from rest_framework.request import Request

from apps.accounts.access import actor_of
from apps.core import events
from apps.core.events.hub import Stream
from apps.core.events.rights import Right
from apps.projects.access import PUBLIC, access_project
from apps.projects.models import Member, Project


def announce(project: Project) -> None:
    data = {"type": "project", "projectId": str(project.pk), "clock": project.clock}
    events.publish((f"project:{project.pk}", data))


def follow(request: Request, stream: Stream) -> None:
    if project_id := request.query_params.get("project_id"):
        actor = actor_of(request)
        project = access_project(actor, project_id)
        stream.topics.append(f"project:{project.pk}")
        stream.rights.append(Right(_readers, (actor.pk, project.pk)))


def _readers(pairs: list[tuple[str, UUID]]) -> list[tuple[str, UUID]]:
    projects = {project for _, project in pairs}
    public = set(Project.objects.filter(PUBLIC, pk__in=projects).values_list("pk", flat=True))
    members = set(Member.objects.filter(project__in=projects).values_list("user", "project"))
    return [pair for pair in pairs if pair in members or pair[1] in public]

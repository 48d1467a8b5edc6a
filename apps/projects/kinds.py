from uuid import UUID

from apps.accounts.models import User
from apps.core.ids import parse_uuid
from apps.projects.access import access_facts, visible_projects
from apps.projects.changes import ProjectChanges
from apps.projects.commenting import ProjectComments
from apps.projects.models import Project
from apps.projects.services import lock_project
from apps.projects.trashing import ProjectTrash
from apps.sharing.kinds import Inviting
from apps.things.kinds import AccessFacts, Kind, Thing


class UuidKind(Kind):
    def clean_key(self, text: str) -> str | None:
        uuid = parse_uuid(text)
        return str(uuid) if uuid.hex == text.replace("-", "").lower() else None


class ProjectKind(UuidKind, ProjectChanges, ProjectTrash, Inviting, ProjectComments):
    name = "project"
    shareable = True
    invitation_route = "project-invitation"

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        return {str(project.pk): access_facts(project) for project in Project.objects.filter(pk__in=keys)}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        found = visible_projects(actor).filter(pk__in=keys)
        return {str(each.pk): Thing(str(each.pk), each.name, each.get_absolute_url()) for each in found}

    def lock(self, key: str) -> None:
        lock_project(Project(pk=UUID(key)))

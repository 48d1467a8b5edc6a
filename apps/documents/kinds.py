from collections.abc import Iterator

from apps.accounts.models import User
from apps.documents.changes import DocumentChanges
from apps.documents.commenting import DocumentComments
from apps.documents.models import Document
from apps.documents.searching import DocumentSource, latest_documents
from apps.documents.trashing import DocumentTrash
from apps.projects.access import visible_projects
from apps.projects.kinds import ProjectKind, UuidKind
from apps.projects.models import Project
from apps.things.kinds import AccessFacts, Thing


class DocumentKind(UuidKind, DocumentSource, DocumentTrash, DocumentChanges, DocumentComments):
    """One address stands for the document in every draft, and leads to the highest-numbered."""

    name = "document"

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        homes = dict(Document.objects.filter(uuid__in=keys).values_list("uuid", "tree__project").distinct())
        projects = ProjectKind().access_facts([str(project_id) for project_id in set(homes.values())])
        return {str(uuid): projects[str(home)] for uuid, home in homes.items() if str(home) in projects}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        found = latest_documents(visible_projects(actor)).filter(uuid__in=keys)
        return {
            str(uuid): Thing(
                str(uuid),
                name,
                f"/project/{project}/document/{uuid}",
                None,
                [home],
                {"project_id": str(project)},
            )
            for uuid, name, project, home in found.values_list(
                "uuid", "name", "tree__project", "tree__project__name"
            )
        }


def documents_inside(project: Project) -> Iterator[str]:
    uuids = Document.objects.filter(tree__project=project).values_list("uuid", flat=True).distinct()
    return (f"/document/{uuid}" for uuid in uuids)

from django.urls import path

from apps.core.api.views import route
from apps.documents.api.documents import DocumentViewSet
from apps.documents.api.files import FileViewSet
from apps.documents.api.projects import ProjectViewSet
from apps.documents.api.transfer import ImportViewSet, ProjectFileViewSet
from apps.documents.api.versions import DraftViewSet, ProjectVersionViewSet
from apps.documents.views import changes, writing

VERSIONS = "projects/<project_uuid>/versions"
VERSION = f"{VERSIONS}/<version_number>"
FILE = f"{VERSION}/files/<file_uuid>"

urlpatterns = [
    route("api/projects", ProjectViewSet, get="list", post="create"),
    route("api/projects/<id>", ProjectViewSet, get="retrieve", patch="update", delete="destroy"),
    route("api/projects/<id>/tree", ProjectViewSet, get="tree"),
    route("api/projects/<id>/export", ProjectFileViewSet, get="export"),
    route("api/projects/<id>/compile", ProjectFileViewSet, get="compile"),
    route("api/projects/<id>/attachments", ProjectFileViewSet, post="attach"),
    route(f"api/{VERSIONS}", DraftViewSet, get="list", post="create"),
    route(f"api/{VERSION}", DraftViewSet, patch="update", delete="destroy"),
    route(f"api/{VERSION}/compare", DraftViewSet, get="compare"),
    route(f"api/{VERSION}/folders/<id>", DraftViewSet, delete="destroy_folder"),
    route("api/documents", DocumentViewSet, post="create"),
    route("api/documents/<id>", DocumentViewSet, get="retrieve", patch="update", delete="destroy"),
    route("api/documents/<id>/preview", DocumentViewSet, get="preview"),
    route("api/documents/<id>/revisions", DocumentViewSet, get="revisions"),
    route("api/documents/<id>/revisions/<revision_id>", DocumentViewSet, get="revision"),
    route("api/documents/<id>/revisions/<revision_id>/restore", DocumentViewSet, post="restore"),
    route("api/import", ImportViewSet, post="merge"),
    route("api/import/replace", ImportViewSet, post="replace"),
    route(VERSIONS, ProjectVersionViewSet, get="list", post="create"),
    route(VERSION, ProjectVersionViewSet, get="retrieve", patch="update", delete="destroy"),
    route(f"{VERSION}/files", FileViewSet, post="create"),
    route(FILE, FileViewSet, get="retrieve", patch="update", delete="destroy"),
    route(f"{FILE}/content/full", FileViewSet, patch="replace_content"),
    route(f"{FILE}/content/partial", FileViewSet, patch="update_content"),
    path("project", writing.project_list, name="projects"),
    path("project/<project_id>", writing.folder_screen, name="project"),
    path("project/<project_id>/folder/<id>", writing.folder_screen),
    path("project/<project_id>/document/<id>", writing.document_screen),
    path("project/<project_id>/document/<id>/history", changes.history_screen),
    path("project/<project_id>/compare", changes.compare_screen),
    path("project/<project_id>/binder", writing.binder_rows),
]

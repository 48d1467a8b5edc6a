from django.urls import path

from apps.core.api.views import route
from apps.filetasks import views
from apps.filetasks.api.files import EntryViewSet, StorageUploadViewSet
from apps.filetasks.api.tasks import OperationViewSet, TaskViewSet

urlpatterns = [
    route("api/browse", EntryViewSet, get="browse"),
    route("api/files/roots", EntryViewSet, get="roots"),
    route("api/files/mkdir", EntryViewSet, post="mkdir"),
    route("api/files/rename", EntryViewSet, post="rename"),
    route("api/files/link", EntryViewSet, post="link"),
    route("api/files/download", EntryViewSet, get="download"),
    route("api/files/preview", EntryViewSet, get="preview"),
    route("api/files/upload", StorageUploadViewSet, post="upload"),
    route("api/files/copy", OperationViewSet, post="copy"),
    route("api/files/move", OperationViewSet, post="move"),
    route("api/files/duplicate", OperationViewSet, post="duplicate"),
    route("api/files/delete", OperationViewSet, post="remove"),
    route("api/tasks", TaskViewSet, get="list"),
    route("api/tasks/<task_id>", TaskViewSet, get="retrieve"),
    route("api/tasks/<task_id>/cancel", TaskViewSet, post="cancel"),
    path("files", views.files_screen, name="files"),
    path("files/<path:path>", views.files_screen),
]

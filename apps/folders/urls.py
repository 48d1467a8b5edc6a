from apps.core.api.views import route
from apps.folders.api import FolderViewSet

urlpatterns = [
    route("api/folders", FolderViewSet, get="list", post="create"),
    route("api/folders/<id>", FolderViewSet, get="retrieve", patch="update", delete="destroy"),
]

from apps.core.api.views import route
from apps.folders.either_kind import FolderViewSet

urlpatterns = [
    route("api/folders", FolderViewSet, get="list", post="create"),
    route("api/folders/<id>", FolderViewSet, get="retrieve", put="replace", patch="update", delete="destroy"),
]

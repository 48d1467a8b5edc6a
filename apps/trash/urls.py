from apps.core.api.views import route
from apps.trash.viewsets import TrashViewSet

urlpatterns = [
    route("api/trash", TrashViewSet, get="list"),
    route("api/trash/empty", TrashViewSet, post="empty"),
    route("api/trash/<id>", TrashViewSet, delete="destroy"),
    route("api/trash/<id>/restore", TrashViewSet, post="restore"),
    route("api/trash/<id>/undo", TrashViewSet, post="undo"),
]

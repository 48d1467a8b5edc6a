from django.urls import path

from apps.core.api.views import route
from apps.trash import views
from apps.trash.viewsets import TrashViewSet

urlpatterns = [
    path("trash", views.trash, name="trash"),
    route("api/trash", TrashViewSet, get="list"),
    route("api/trash/empty", TrashViewSet, post="empty"),
    route("api/trash/<id>", TrashViewSet, delete="destroy"),
    route("api/trash/<id>/restore", TrashViewSet, post="restore"),
    route("api/trash/<id>/undo", TrashViewSet, post="undo"),
]

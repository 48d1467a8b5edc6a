from django.urls import path

from apps.core.api.views import route
from apps.pages import views
from apps.pages.api.internal import PageViewSet
from apps.pages.api.v1 import V1PageViewSet

urlpatterns = [
    route("api/v1/pages", V1PageViewSet, get="list", post="create"),
    route("api/v1/pages/<id>", V1PageViewSet, get="retrieve", patch="update", delete="destroy"),
    route("api/v1/pages/<id>/move", V1PageViewSet, post="move"),
    route("api/v1/pages/<id>/restore", V1PageViewSet, post="restore"),
    route("api/pages", PageViewSet, get="list", post="create"),
    route("api/pages/move", PageViewSet, post="move"),
    route("api/pages/reorder", PageViewSet, post="reorder"),
    route("api/pages/empty-trash", PageViewSet, post="empty_trash"),
    route("api/pages/<id>", PageViewSet, get="retrieve", patch="update", delete="destroy"),
    route("api/pages/<id>/restore", PageViewSet, post="restore"),
    path("", views.home, name="home"),
    path("page/<id>", views.page_screen, name="page"),
    path("trash", views.trash_screen, name="trash"),
    path("parts/page-tree", views.tree_rows, name="page-tree"),
]

from django.urls import path

from apps.core.api.views import route
from apps.home import views
from apps.home.viewsets import MarkViewSet

urlpatterns = [
    route("api/favorites/all", MarkViewSet, get="favorites"),
    route("api/recent/all", MarkViewSet, get="recent"),
    path("", views.home, name="home"),
]

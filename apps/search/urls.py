from django.urls import path

from apps.core.api.views import route
from apps.search import views
from apps.search.api import SearchViewSet, V1SearchViewSet

urlpatterns = [
    route("api/search", SearchViewSet, get="list"),
    route("api/v1/search", V1SearchViewSet, get="list"),
    route("api/backlinks", SearchViewSet, get="backlinks"),
    path("search", views.results, name="search"),
    path("document/<id>", views.follow),
    path("file/<id>", views.follow),
    path("row/<id>", views.follow),
]

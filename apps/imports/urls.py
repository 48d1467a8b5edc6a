from django.urls import path

from apps.core.api.views import route
from apps.imports import views
from apps.imports.viewsets import ImportViewSet, ZipExportViewSet

urlpatterns = [
    route("api/imports", ImportViewSet, get="list", post="create"),
    route("api/imports/<id>", ImportViewSet, get="retrieve"),
    route("api/imports/<id>/cancel", ImportViewSet, post="cancel"),
    route("api/pages/<id>/export/zip", ZipExportViewSet, get="page"),
    route("api/workspace/export/zip", ZipExportViewSet, get="workspace"),
    path("import", views.imports, name="import"),
    path("import/<id>", views.report, name="import-report"),
]

from django.urls import path

from apps.backups import views
from apps.backups.viewsets import BackupViewSet, RestoreViewSet, SafetyCopyViewSet
from apps.core.api.views import route

urlpatterns = [
    route("api/backup", BackupViewSet, get="retrieve"),
    route("api/restore", RestoreViewSet, post="create"),
    route("api/restore/safety-copies", SafetyCopyViewSet, get="list"),
    route("api/restore/safety-copies/<id>", SafetyCopyViewSet, get="retrieve", delete="destroy"),
    route("api/restore/safety-copies/<id>/restore", SafetyCopyViewSet, post="restore"),
    path("settings/backup", views.backup_settings, name="backup-settings"),
]

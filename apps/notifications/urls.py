from django.urls import path

from apps.core.api.views import route
from apps.notifications import views
from apps.notifications.viewsets import NotificationViewSet, PreferencesViewSet, V1NotificationViewSet

urlpatterns = [
    path("inbox", views.inbox, name="inbox"),
    path("settings/notifications", views.settings_screen, name="notification-settings"),
    route("api/notifications/settings", PreferencesViewSet, get="retrieve", patch="update"),
]
for prefix, viewset in (("api/v1", V1NotificationViewSet), ("api", NotificationViewSet)):
    urlpatterns += [
        route(f"{prefix}/notifications", viewset, get="list", post="create"),
        route(f"{prefix}/notifications/read-all", viewset, post="read_all"),
        route(f"{prefix}/notifications/<id>", viewset, get="retrieve", patch="update", delete="destroy"),
    ]

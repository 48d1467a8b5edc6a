from django.urls import path

from apps.core.api.views import route
from apps.links import views
from apps.links.viewsets import LinkViewSet

urlpatterns = [
    route("api/shares", LinkViewSet, get="retrieve", post="create", delete="destroy"),
    path("share/<token>", views.entrance, name="share"),
    path("share/<token>/answers", views.answers),
    path("share/<token>/calendar.ics", views.calendar),
    path("share/<token>/<part>", views.entrance),
    path("share/<token>/attachments/<id>", views.attachment),
]

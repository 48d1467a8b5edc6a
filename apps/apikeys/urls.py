from django.urls import path

from apps.apikeys import views
from apps.apikeys.viewsets import ApiKeyViewSet
from apps.core.api.views import route

urlpatterns = [
    route("api/api-keys", ApiKeyViewSet, get="list", post="create"),
    route("api/api-keys/<id>", ApiKeyViewSet, delete="destroy"),
    path("settings/api-keys", views.key_settings, name="key-settings"),
]

from django.urls import path
from django.views.generic import RedirectView, TemplateView
from drf_spectacular.renderers import OpenApiJsonRenderer2
from drf_spectacular.views import SpectacularAPIView

from apps.core.api.views import route
from apps.core.viewsets import HealthViewSet, IndexViewSet

urlpatterns = [
    route("api", IndexViewSet, get="list"),
    route("api/v1", IndexViewSet, get="list"),
    route("api/health", HealthViewSet, get="retrieve"),
    path("api/schema", SpectacularAPIView.as_view(renderer_classes=[OpenApiJsonRenderer2]), name="schema"),
    path("api/docs", TemplateView.as_view(template_name="api_docs.html"), name="api-docs"),
    path("favicon.ico", RedirectView.as_view(url="/static/favicon.svg")),
]

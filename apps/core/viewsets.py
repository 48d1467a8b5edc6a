from typing import Any

from django.conf import settings
from django.db import Error, connection
from django.utils import timezone
from drf_spectacular.generators import EndpointEnumerator
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.credentials import Credentials
from apps.core.api.fields import Timestamp
from apps.core.api.views import ApiViewSet
from apps.core.redis import redis_problem


def _needs_query(view: Any) -> bool:
    return issubclass(view.cls, ApiViewSet) and view.actions["get"] in view.cls.needing_query


@extend_schema(exclude=True)
class IndexViewSet(ApiViewSet):
    """The routes below this address that can be read without an id. /api/docs has them all."""

    credentials = Credentials.NONE

    def list(self, request: Request) -> Response:
        paths = {
            path
            for path, _, method, view in EndpointEnumerator().get_api_endpoints()
            if method == "GET" and not _needs_query(view)
        }
        below = sorted(path for path in paths if path.startswith(f"{request.path}/") and "{" not in path)
        return Response({path: request.build_absolute_uri(path) for path in below})


class HealthSerializer(serializers.Serializer):
    status = serializers.CharField(help_text="healthy, degraded (Redis is down) or unhealthy")
    database = serializers.CharField(help_text="connected or disconnected")
    redis = serializers.CharField(required=False, help_text="connected or disconnected; only with REDIS_URL")
    version = serializers.CharField()
    timestamp = Timestamp()


class HealthViewSet(ApiViewSet):
    """Whether this server can do its work. Needs no credentials."""

    credentials = Credentials.NONE
    replies = {"retrieve": {200: HealthSerializer, 503: HealthSerializer}}

    def retrieve(self, request: Request) -> Response:
        services = {"database": _database_answers()}
        if settings.REDIS_URL:
            services["redis"] = redis_problem() is None
        health = {
            "status": "healthy"
            if all(services.values())
            else "degraded"
            if services["database"]
            else "unhealthy",
            **{name: "connected" if up else "disconnected" for name, up in services.items()},
            "version": settings.VERSION,
            "timestamp": timezone.now(),
        }
        return Response(HealthSerializer(health).data, status=200 if services["database"] else 503)


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except Error:
        return False
    return True

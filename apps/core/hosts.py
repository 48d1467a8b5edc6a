from django.http import HttpRequest, HttpResponsePermanentRedirect
from django.middleware.common import CommonMiddleware

HEALTH = "/api/health"


class HostMiddleware(CommonMiddleware):
    """Django's, but any `Host` may ask for health: a load balancer sends its own. That reply has no link."""

    def process_request(self, request: HttpRequest) -> HttpResponsePermanentRedirect | None:
        if request.path != HEALTH:
            return super().process_request(request)
        request.META["HTTP_HOST"] = "localhost"
        return None

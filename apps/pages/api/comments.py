from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.comments.access import Subject, access_subject
from apps.comments.serializers import NewThreadSerializer, ThreadBatchSerializer
from apps.comments.viewsets import LISTING, ONE_THREAD, ThreadRoutes
from apps.core.api import naming
from apps.pages.api.base import OnePageViewSet


class PageThreadViewSet(OnePageViewSet, ThreadRoutes):
    """Threads of comments on a page, oldest first."""

    bodies = {"create": NewThreadSerializer}
    replies = {"list": ThreadBatchSerializer, "create": ONE_THREAD}

    def subject(self) -> Subject:
        address = self.page().address
        naming.confirm(self.request, thing=address)
        return access_subject(actor_of(self.request), address)[0]

    @extend_schema(parameters=LISTING)
    def list(self, request: Request, id: str) -> Response:
        return self.listed(self.subject())

    def create(self, request: Request, id: str) -> Response:
        """Start a thread, on the quoted text or on the whole page."""
        return self.started(self.subject())

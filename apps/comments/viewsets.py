from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.comments import serializers, services
from apps.comments.access import access_comment, access_thread, threads_on
from apps.comments.models import Comment
from apps.core.api import naming, pagination
from apps.core.api.fields import SuccessSerializer
from apps.core.api.schema import one
from apps.core.api.views import ApiViewSet, success
from apps.pages.api.base import OnePageViewSet

RESOLVED = OpenApiParameter("resolved", bool, description="Default: both kinds.")


class ThreadViewSet(OnePageViewSet):
    """Threads of comments on a page, oldest first."""

    bodies = {"create": serializers.NewThreadSerializer, "update": serializers.ResolutionSerializer}
    replies = {
        "list": serializers.ThreadBatchSerializer,
        **dict.fromkeys(("create", "retrieve", "update"), one("thread", serializers.ThreadSerializer)),
    }

    @extend_schema(parameters=[RESOLVED, *pagination.PARAMETERS])
    def list(self, request: Request, id: str) -> Response:
        threads = threads_on(self.page())
        if request.query_params.get("resolved"):
            threads = threads.filter(resolved_at__isnull=not self.flag("resolved"))
        return Response(
            serializers.ThreadBatchSerializer(pagination.paginate(request, threads, "created_at")).data
        )

    def create(self, request: Request, id: str) -> Response:
        """Start a thread, on the quoted text or on the whole page."""
        page = self.page()
        naming.refuse(request, "thread_id", "parent_id", because="Reply at /api/threads/:id/comments.")
        thread = services.start_thread(actor=actor_of(request), page=page, **self.body())
        return self.retrieve(request, thread.pk)

    def retrieve(self, request: Request, id: str) -> Response:
        return Response({"thread": serializers.ThreadSerializer(access_thread(actor_of(request), id)).data})

    def update(self, request: Request, id: str) -> Response:
        """Resolve a thread, or reopen it."""
        actor = actor_of(request)
        thread = access_thread(actor, id)
        naming.confirm(request, thread_id=thread.pk, page_id=thread.page_id, quote=thread.quote)
        naming.refuse(request, "body", "content", because="Reply at /api/threads/:id/comments.")
        services.set_resolved(actor=actor, thread=thread, **self.body())
        return self.retrieve(request, id)


class CommentViewSet(ApiViewSet):
    bodies = dict.fromkeys(("create", "update"), serializers.CommentBodySerializer)
    replies = {
        **dict.fromkeys(bodies, one("comment", serializers.CommentSerializer)),
        "destroy": SuccessSerializer,
    }

    def comment(self) -> Comment:
        comment = access_comment(actor_of(self.request), self.kwargs["id"])
        naming.confirm(self.request, thread_id=comment.thread_id, page_id=comment.thread.page_id)
        return comment

    def create(self, request: Request, id: str) -> Response:
        """Reply in a thread. This reopens it."""
        actor = actor_of(request)
        thread = access_thread(actor, id)
        naming.confirm(request, thread_id=thread.pk, page_id=thread.page_id)
        comment = services.reply(actor=actor, thread=thread, **self.body())
        return Response({"comment": serializers.CommentSerializer(comment).data})

    def update(self, request: Request, id: str) -> Response:
        """Edit a comment of your own."""
        comment = services.edit_comment(actor=actor_of(request), comment=self.comment(), **self.body())
        return Response({"comment": serializers.CommentSerializer(comment).data})

    def destroy(self, request: Request, id: str) -> Response:
        """Delete a comment of your own, or as an owner any. A thread goes with its last."""
        services.delete_comment(actor=actor_of(request), comment=self.comment())
        return success()

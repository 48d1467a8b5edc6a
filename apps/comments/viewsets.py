from django.db.models import Count
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.comments import serializers, services
from apps.comments.access import Subject, access_comment, access_subject, access_thread, threads_on
from apps.comments.following import follows
from apps.comments.mentions import known_to, readers_of
from apps.comments.models import Comment, Thread
from apps.core.api import naming, pagination
from apps.core.api.fields import SuccessSerializer
from apps.core.api.schema import many, one
from apps.core.api.views import ApiViewSet, success
from apps.things.addresses import required_address

THING = OpenApiParameter("thing", str, required=True, description="Its address, like /document/<id>.")
LISTING = [OpenApiParameter("resolved", bool, description="Default: both kinds."), *pagination.PARAMETERS]
ONE_THREAD = one("thread", serializers.ThreadSerializer)
TO_REPLY = "Reply at /api/threads/:id/comments."


def _identity(thread: Thread) -> dict[str, str]:
    return {"thread_id": thread.pk, "thing": thread.thing, "page_id": serializers.page_id_of(thread)}


def _named_subject(request: Request) -> Subject:
    return access_subject(actor_of(request), required_address(naming.named(request, "thing") or ""))[0]


class ThreadRoutes(ApiViewSet):
    """What all routes to a thing's threads do alike."""

    def listed(self, subject: Subject) -> Response:
        threads = threads_on(subject)
        if self.request.query_params.get("resolved"):
            threads = threads.filter(resolved_at__isnull=not self.flag("resolved"))
        batch = pagination.paginate(self.request, threads, "created_at")
        return Response(serializers.ThreadBatchSerializer(batch).data)

    def started(self, subject: Subject) -> Response:
        naming.refuse(self.request, "thread_id", "parent_id", because=TO_REPLY)
        naming.confirm(self.request, page_id=subject.kind.page_id(subject.key) or "")
        fields = self.body() | {"thing": subject.address}
        return self.whole_thread(services.start_thread(actor=actor_of(self.request), **fields).pk)

    def whole_thread(self, thread_id: str) -> Response:
        thread = access_thread(actor_of(self.request), thread_id)
        return Response({"thread": serializers.ThreadSerializer(thread).data})


class ThreadViewSet(ThreadRoutes):
    """Threads of comments on a page, project, document, list or row, oldest first."""

    needing_query = ("list", "summary", "mentionable")
    bodies = {
        "create": serializers.NewThreadOnThingSerializer,
        "update": serializers.ResolutionSerializer,
        "reword": serializers.PassageSerializer,
    }
    replies = {
        "list": serializers.ThreadBatchSerializer,
        "summary": serializers.SummarySerializer,
        "reword": SuccessSerializer,
        "mentionable": many("people", serializers.MentionableSerializer),
        **dict.fromkeys(("create", "retrieve", "update"), ONE_THREAD),
    }

    @extend_schema(parameters=[THING, *LISTING])
    def list(self, request: Request) -> Response:
        return self.listed(_named_subject(request))

    def create(self, request: Request) -> Response:
        """Start a thread, on the quoted text or on the whole thing."""
        return self.started(_named_subject(request))

    def retrieve(self, request: Request, id: str) -> Response:
        return self.whole_thread(id)

    def update(self, request: Request, id: str) -> Response:
        """Resolve a thread, or reopen it."""
        actor = actor_of(request)
        thread = access_thread(actor, id)
        naming.confirm(request, **_identity(thread), quote=thread.quote)
        naming.refuse(request, "body", "content", because=TO_REPLY)
        services.set_resolved(actor=actor, thread=thread, **self.body())
        return self.whole_thread(id)

    def reword(self, request: Request, id: str) -> Response:
        """Say how the quoted passage reads now, so that the thread stays with it. Its quote is kept."""
        actor = actor_of(request)
        services.note_rewording(actor=actor, thread=access_thread(actor, id), passage=self.body())
        return success()

    @extend_schema(parameters=[THING])
    def summary(self, request: Request) -> Response:
        """Where its open threads are, without their comments."""
        subject, still_open = _named_subject(request), Thread.objects.filter(resolved_at=None)
        inside = subject.kind.threads_inside(subject.key)
        counts = still_open.filter(inside).values_list("thing").annotate(Count("pk")) if inside else ()
        quoting = still_open.filter(thing=subject.address).exclude(quote="")
        anchors = list(quoting.order_by("created_at").values("id", "quote", "prefix", "suffix", "reworded"))
        return Response({"anchors": anchors, "inside": dict(counts)})

    @extend_schema(parameters=[THING])
    def mentionable(self, request: Request) -> Response:
        """The people whom you can mention in a comment on it."""
        subject = _named_subject(request)
        roster = known_to(actor_of(request), subject, readers_of(subject))
        people = [
            {"id": user.pk, "name": user.display_name, "handle": roster.handle(user)}
            for user in roster.people
        ]
        return Response({"people": people})


class FollowingViewSet(ApiViewSet):
    """Whether a thing's comments reach your inbox."""

    needing_query = ("retrieve",)
    bodies = {"update": serializers.FollowingSerializer}
    replies = dict.fromkeys(("retrieve", "update"), serializers.FollowingSerializer)

    @extend_schema(parameters=[THING])
    def retrieve(self, request: Request) -> Response:
        subject = _named_subject(request)
        return Response({"thing": subject.address, "following": follows(actor_of(request), subject)})

    def update(self, request: Request) -> Response:
        """Follow it, or leave it. A mention reaches you either way."""
        thing, following = _named_subject(request).address, self.body()["following"]
        services.set_following(actor=actor_of(request), thing=thing, following=following)
        return Response({"thing": thing, "following": following})


class CommentViewSet(ApiViewSet):
    bodies = dict.fromkeys(("create", "update"), serializers.CommentBodySerializer)
    replies = {
        **dict.fromkeys(bodies, one("comment", serializers.CommentSerializer)),
        "destroy": SuccessSerializer,
    }

    def comment(self) -> Comment:
        comment = access_comment(actor_of(self.request), self.kwargs["id"])
        naming.confirm(self.request, **_identity(comment.thread))
        return comment

    def create(self, request: Request, id: str) -> Response:
        """Reply in a thread. This reopens it."""
        actor = actor_of(request)
        thread = access_thread(actor, id)
        naming.confirm(request, **_identity(thread))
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

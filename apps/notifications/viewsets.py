from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from apps.accounts.access import actor_of
from apps.core.api import naming, pagination
from apps.core.api.credentials import Credentials
from apps.core.api.fields import SuccessSerializer
from apps.core.api.schema import one
from apps.core.api.views import ApiViewSet, success
from apps.notifications import serializers, services
from apps.notifications.access import (
    FILTERS,
    access_notification,
    preferences_of,
    unread_count,
    visible_notifications,
    with_status,
)
from apps.notifications.models import Notification


class NotificationFilter(filters.FilterSet):
    status = filters.ChoiceFilter(choices=[(name, name) for name in FILTERS], method="by_status")
    type = filters.CharFilter()

    class Meta:
        model = Notification
        fields = ()

    def by_status(
        self, notifications: QuerySet[Notification], name: str, value: str
    ) -> QuerySet[Notification]:
        return with_status(notifications, value)


def _replies(single: type[Serializer], listing: type[Serializer]) -> dict[str, Any]:
    reply = one("notification", single)
    done = dict.fromkeys(["destroy", "read_all"], SuccessSerializer)
    return {"list": listing, "create": {201: reply}, "retrieve": reply, "update": reply, **done}


class V1NotificationViewSet(ApiViewSet):
    """Your inbox."""

    credentials = Credentials.KEY
    single: type[Serializer] = serializers.NotificationSerializer
    synonyms = {"message": ("body", "content", "text", "markdown")}
    filtersets = {"list": NotificationFilter}
    bodies = {
        "create": serializers.NewNotificationSerializer,
        "update": serializers.NotificationActionSerializer,
    }
    replies = _replies(single, serializers.NotificationListSerializer)

    def reply(self, notification: Notification, status: int = 200) -> Response:
        return Response({"notification": self.single(notification).data}, status=status)

    @extend_schema(parameters=pagination.PARAMETERS)
    def list(self, request: Request) -> Response:
        """Newest first. The status `active` is all but archived; the default is `all`."""
        actor = actor_of(request)
        batch = pagination.paginate(
            request, self.filtered(visible_notifications(actor)), pagination.NEWEST_FIRST
        )
        return Response(self.replies["list"]({"batch": batch, "unread_count": unread_count(actor)}).data)

    def create(self, request: Request) -> Response:
        actor = actor_of(request)
        naming.confirm(request, user_id=actor.pk, recipient_id=actor.pk)
        return self.reply(services.notify(recipient=actor, **self.body()), 201)

    def retrieve(self, request: Request, id: str) -> Response:
        return self.reply(access_notification(actor_of(request), id))

    def update(self, request: Request, id: str) -> Response:
        naming.refuse(request, "title", "message", "metadata", because="Only its status can be changed.")
        return self.reply(services.act_on(actor=actor_of(request), notification_id=id, **self.body()))

    def destroy(self, request: Request, id: str) -> Response:
        services.delete_notification(actor=actor_of(request), notification_id=id)
        return success()

    def read_all(self, request: Request) -> Response:
        """Mark every unread notification as read."""
        naming.refuse(request, "id", "ids", "notification_ids", "type", because="This marks all as read.")
        services.read_all(actor=actor_of(request))
        return success()


class NotificationViewSet(V1NotificationViewSet):
    """Your inbox."""

    credentials = Credentials.ANY
    single = serializers.InternalNotificationSerializer
    bodies = {
        "create": serializers.InternalNewNotificationSerializer,
        "update": serializers.InternalNotificationActionSerializer,
    }
    replies = _replies(single, serializers.InternalNotificationListSerializer)


class PreferencesViewSet(ApiViewSet):
    """How your notifications reach you."""

    bodies = {"update": serializers.PreferencesSerializer}
    replies = dict.fromkeys(("retrieve", "update"), serializers.PreferencesSerializer)

    def retrieve(self, request: Request) -> Response:
        return Response(serializers.PreferencesSerializer(preferences_of(actor_of(request))).data)

    def update(self, request: Request) -> Response:
        services.set_preferences(actor=actor_of(request), **self.body())
        return self.retrieve(request)

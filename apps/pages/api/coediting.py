import binascii
from base64 import b64decode, b64encode
from functools import partial
from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of, writer_of
from apps.accounts.rights import credential_rights
from apps.core.api.credentials import is_read_only
from apps.core.api.fields import CamelCase, OptionalText, Text, Whole
from apps.core.errors import Conflict
from apps.core.events.sockets import socket_response
from apps.core.roles import Role
from apps.pages.access import can_edit
from apps.pages.api.base import OnePageViewSet, edit_from
from apps.pages.api.fields import Document, Title
from apps.pages.api.serializers import InternalSaveSerializer
from apps.pages.coediting import syncing
from apps.pages.coediting.exchange import Seat
from apps.pages.coediting.sockets import relay
from apps.pages.models import Page
from apps.pages.services import live
from apps.richtext.shared import schema
from apps.things.access import role_right


class Base64(Text):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        try:
            return b64decode(super().run_validation(data), validate=True)
        except (binascii.Error, ValueError) as error:
            raise serializers.ValidationError("Must be base64.") from error

    def to_representation(self, value: Any) -> str:
        return b64encode(value).decode()


class SyncSerializer(InternalSaveSerializer):
    epoch = OptionalText(help_text="From an earlier reply. Without it, the reply has the whole document.")
    schema = OptionalText(help_text="Sent by our own editor, to say which nodes it knows.")
    state_vector = Base64(required=False)
    title = Title()
    content = Document(required=False, help_text="Your whole text. It is merged if the epoch has passed.")

    def get_fields(self) -> dict[str, Any]:
        return {
            **super().get_fields(),
            "update": Base64(required=False),
        }  # An attribute would hide DRF's own.


class SyncedSerializer(CamelCase):
    epoch = Text()
    after = Whole(help_text="For the socket")
    revision = Whole()

    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), "update": Base64(help_text="A Yjs update with what you lack")}


def _is_outdated(request: Request, page: Page, version: str | None) -> bool:
    """An editor that names no schema is older than that field, and is told from a script by where it runs."""
    if version is None:
        return request.headers.get("Referer", "").partition("?")[0].endswith(page.address)
    return version != schema.VERSION


class CoeditingViewSet(OnePageViewSet):
    bodies = {"sync": SyncSerializer}
    replies = {"sync": SyncedSerializer, "socket": {101: None}}

    def sync(self, request: Request, id: str) -> Response:
        """Exchange Yjs updates with the page's shared document. A reply means that yours is stored."""
        page, body = self.page(), self.body()
        yjs = {name: body.pop(name, None) for name in ("epoch", "state_vector", "update")}
        if _is_outdated(request, page, body.pop("schema", None)) and not yjs["epoch"]:
            raise Conflict("Scrivenry has been updated. Reload this tab to edit the page")
        draft = edit_from(request, body, writer_of(request))
        return Response(
            SyncedSerializer(syncing.sync(actor=actor_of(request), page=page, draft=draft, **yjs)).data
        )

    @extend_schema(parameters=[OpenApiParameter("epoch", str), OpenApiParameter("after", int)])
    def socket(self, request: Request, id: str) -> HttpResponse:
        """A WebSocket that goes on from a sync. See docs/saving.md."""
        actor, page = actor_of(request), self.page()
        may_write = can_edit(actor, page) and not is_read_only(request)
        role = role_right(actor, page.address, Role.EDITOR if may_write else Role.VIEWER)
        seat = Seat(
            page_id=page.pk,
            epoch=request.query_params.get("epoch") or "none",
            after=self.whole("after") or 0,
            user_id=actor.pk,
            name=actor.display_name,
            may_write=may_write,
            rights=[*credential_rights(request), role, live.while_live(page)],
        )
        return socket_response(request, partial(relay.serve, seat))

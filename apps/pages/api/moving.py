from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of
from apps.core.api import naming
from apps.core.api.fields import CamelCase, Text, Whole
from apps.pages.api.base import OnePageViewSet
from apps.pages.services.moving import preview_move
from apps.sharing.access import colleagues


class RoleChangeSerializer(CamelCase):
    user_id = Text()
    name = Text()
    before = Text(allow_null=True, help_text="Their role now. Null if they cannot open the page.")
    after = Text(allow_null=True)


class MovePreviewSerializer(CamelCase):
    changes = RoleChangeSerializer(many=True, help_text="Of people who share a workspace with you")
    others_gaining = Whole(help_text="How many other people get a higher role")
    others_losing = Whole()


class MovePreviewViewSet(OnePageViewSet):
    replies = {"retrieve": MovePreviewSerializer}

    @extend_schema(
        parameters=[
            OpenApiParameter("parent_id", str, description="Default: the top level."),
            OpenApiParameter("to_workspace_id", str, description="Default: the one that it is in."),
        ]
    )
    def retrieve(self, request: Request, id: str) -> Response:
        """Who would gain or lose the page if it were moved there. It changes nothing."""
        actor = actor_of(request)
        changes = preview_move(
            actor=actor,
            page=self.page(),
            parent_id=naming.named(request, "parent_id", "new_parent_id"),
            to_workspace_id=naming.named(request, "to_workspace_id"),
        )
        names = {user.pk: user.display_name for user in [actor, *colleagues(actor)]}
        known = [{**vars(each), "name": names[each.user_id]} for each in changes if each.user_id in names]
        others = [each.is_gain for each in changes if each.user_id not in names]
        preview = {
            "changes": sorted(known, key=lambda each: each["name"].casefold()),
            "others_gaining": others.count(True),
            "others_losing": others.count(False),
        }
        return Response(MovePreviewSerializer(preview).data)

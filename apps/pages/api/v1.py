from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of, writer_of
from apps.core.api import pagination
from apps.core.api.credentials import Credentials
from apps.core.api.etags import IF_MATCH, etag, if_match
from apps.core.api.fields import SuccessSerializer
from apps.core.api.schema import one
from apps.core.errors import Invalid
from apps.pages.api import serializers
from apps.pages.api.base import TRASH, PageRoutes
from apps.pages.api.summaries import SNAKE_CASE, summary
from apps.pages.models import Page
from apps.pages.services import moving, tree
from apps.richtext.markdown import to_markdown

INCLUDE = [
    OpenApiParameter("include_blocks", bool, description="Add the content, as TipTap JSON."),
    OpenApiParameter("include_markdown", bool, description="Add the content, as Markdown."),
]
ONE_PAGE = one("page", serializers.V1PageSerializer)


class V1PageViewSet(PageRoutes):
    """Pages, for integrations."""

    credentials = Credentials.KEY
    bodies = {
        "create": serializers.NewPageSerializer,
        "update": serializers.PageChangeSerializer,
        "move": serializers.MoveSerializer,
    }
    replies = {
        "list": serializers.PageListSerializer,
        "create": {201: ONE_PAGE},
        "destroy": SuccessSerializer,
        **dict.fromkeys(["retrieve", "update", "move", "restore"], ONE_PAGE),
    }

    def initial(self, request: Request, *args: object, **kwargs: object) -> None:
        super().initial(request, *args, **kwargs)
        # Read now, so that a bad flag changes nothing.
        self.with_content, self.with_markdown = self.flag("include_blocks"), self.flag("include_markdown")

    def handle_exception(self, exc: Exception) -> Response:
        return super().handle_exception(Invalid(exc.message) if isinstance(exc, tree.UnknownParent) else exc)

    def reply(self, page: Page, status: int = 200) -> Response:
        data = summary(page, SNAKE_CASE)
        if self.with_content:
            data["content"] = page.content
        if self.with_markdown:
            data["markdown"] = to_markdown(page.content)
        return Response({"page": data}, status=status, headers=etag(page.revision))

    @extend_schema(parameters=pagination.PARAMETERS)
    def list(self, request: Request) -> Response:
        """Pages without their content: by position with `parent_id`, else newest first."""
        batch = self.listed(paged=True)
        pages = [summary(page, SNAKE_CASE) for page in batch.rows]
        return Response({"pages": pages, "has_more": batch.has_more, "next_cursor": batch.next_cursor})

    @extend_schema(parameters=INCLUDE)
    def create(self, request: Request) -> Response:
        actor, body = actor_of(request), self.page_fields()
        workspace = self.workspace_for(body.pop("workspace_id"), body.get("parent_id"))
        return self.reply(
            tree.create_page(actor=actor, workspace=workspace, writer=writer_of(request), **body), 201
        )

    @extend_schema(parameters=[*INCLUDE, TRASH])
    def retrieve(self, request: Request, id: str) -> Response:
        return self.reply(self.read(id, with_content=self.with_content or self.with_markdown))

    @extend_schema(parameters=[*INCLUDE, IF_MATCH])
    def update(self, request: Request, id: str) -> Response:
        """Change the fields that are sent. `parent_id` moves the page."""
        return self.reply(self.save().page)

    @extend_schema(parameters=[IF_MATCH])
    def move(self, request: Request, id: str) -> Response:
        actor, page = actor_of(request), self.page()
        return self.reply(moving.move_page(actor=actor, page=page, if_match=if_match(request), **self.body()))

    def restore(self, request: Request, id: str) -> Response:
        """Bring a page back from the trash."""
        return self.reply(self.bring_back())

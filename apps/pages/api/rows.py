from rest_framework.request import Request
from rest_framework.response import Response

from apps.accounts.access import actor_of, writer_of
from apps.core.api import dialects, naming
from apps.core.api.views import ApiViewSet
from apps.pages.api.internal import ONE_PAGE, page_reply
from apps.pages.services.row_pages import page_of_row


class RowPageViewSet(ApiViewSet):
    dialect = dialects.PLAIN
    replies = {"create": ONE_PAGE}

    def create(self, request: Request, id: str, row_id: str) -> Response:
        """The page that is the row's body. It is made if there is none yet."""
        naming.refuse(request, "title", "content", "markdown", because="Write to the page once it is made.")
        return page_reply(
            page_of_row(actor=actor_of(request), list_id=id, row_id=row_id, writer=writer_of(request))
        )

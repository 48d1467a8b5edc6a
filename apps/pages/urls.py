from django.urls import path

from apps.core.api.views import route
from apps.pages.api.assignments import PageTaskViewSet
from apps.pages.api.coediting import CoeditingViewSet
from apps.pages.api.comments import PageThreadViewSet
from apps.pages.api.copying import DuplicateViewSet, TemplateViewSet
from apps.pages.api.files import PageAttachmentViewSet, PageExportViewSet, WorkspaceExportViewSet
from apps.pages.api.history import VersionViewSet
from apps.pages.api.internal import PageViewSet
from apps.pages.api.moving import MovePreviewViewSet
from apps.pages.api.pasting import PasteViewSet, PublicPasteViewSet
from apps.pages.api.personal import FavoriteViewSet, RecentViewSet
from apps.pages.api.rows import RowPageViewSet
from apps.pages.api.sharing import PublicPageViewSet, PublicSiteViewSet, ShareViewSet
from apps.pages.api.streams import StreamViewSet
from apps.pages.api.tags import PageTagViewSet, TagViewSet
from apps.pages.api.v1 import V1PageViewSet
from apps.pages.views import collections, history, pages

urlpatterns = [
    route("api/v1/pages", V1PageViewSet, get="list", post="create"),
    route("api/v1/pages/<id>", V1PageViewSet, get="retrieve", patch="update", delete="destroy"),
    route("api/v1/pages/<id>/move", V1PageViewSet, post="move"),
    route("api/v1/pages/<id>/restore", V1PageViewSet, post="restore"),
    route("api/pages", PageViewSet, get="list", post="create"),
    route("api/pages/<id>/comments", PageThreadViewSet, get="list", post="create"),
    route("api/pages/move", PageViewSet, post="move"),
    route("api/pages/reorder", PageViewSet, post="reorder"),
    route("api/pages/empty-trash", PageViewSet, post="empty_trash"),
    route("api/pages/<id>", PageViewSet, get="retrieve", patch="update", delete="destroy"),
    route("api/pages/<id>/move", MovePreviewViewSet, get="retrieve"),
    route("api/pages/<id>/paste", PasteViewSet, post="create"),
    route("api/pages/<id>/restore", PageViewSet, post="restore"),
    route("api/pages/<id>/properties", PageViewSet, patch="set_properties"),
    route("api/pages/<id>/attachments", PageAttachmentViewSet, get="list", post="create"),
    route("api/pages/<id>/duplicate", DuplicateViewSet, post="create"),
    route("api/pages/<id>/export", PageExportViewSet, get="retrieve"),
    route("api/pages/<id>/share", ShareViewSet, get="retrieve", post="create", delete="destroy"),
    route("api/pages/<id>/subscribe", StreamViewSet, get="subscribe"),
    route("api/pages/<id>/sync", CoeditingViewSet, post="sync"),
    route("api/pages/<id>/socket", CoeditingViewSet, get="socket"),
    route("api/pages/<id>/tags", PageTagViewSet, get="list", post="create", delete="destroy"),
    route("api/pages/<id>/tasks/<task_id>", PageTaskViewSet, patch="update"),
    route("api/pages/<id>/versions", VersionViewSet, get="list", post="create"),
    route("api/pages/<id>/versions/<version_id>", VersionViewSet, get="retrieve"),
    route("api/pages/<id>/versions/<version_id>/restore", VersionViewSet, post="restore"),
    route("api/events", StreamViewSet, get="follow"),
    route("api/favorites", FavoriteViewSet, get="list", post="create", delete="destroy"),
    route("api/lists/<id>/data/<row_id>/page", RowPageViewSet, post="create"),
    route("api/my-tasks", PageTaskViewSet, get="list"),
    route("api/public/<share_id>", PublicPageViewSet, get="retrieve", patch="update"),
    route("api/public/<share_id>/pages", PublicSiteViewSet, get="list"),
    route("api/public/<share_id>/pages/<page_id>", PublicSiteViewSet, get="retrieve"),
    route("api/public/<share_id>/paste", PublicPasteViewSet, post="create"),
    route("api/public/<share_id>/search", PublicSiteViewSet, get="search"),
    route("api/recent", RecentViewSet, get="list", post="create"),
    route("api/tags", TagViewSet, get="list", post="create", delete="destroy"),
    route("api/tags/<id>", TagViewSet, patch="update"),
    route("api/templates", TemplateViewSet, get="list"),
    route("api/workspace/export", WorkspaceExportViewSet, get="retrieve"),
    path("tags", collections.tags, name="tags"),
    path("tag/<id>", collections.tag, name="tag"),
    path("templates", collections.templates, name="templates"),
    path("page", collections.all_pages, name="pages"),
    path("page/<id>", pages.page_screen, name="page"),
    path("page/<id>/history", history.history_screen, name="page-history"),
    path("parts/page-embed", pages.embed, name="page-embed"),
    path("parts/list-view", pages.view_as_table, name="list-view-table"),
    path("parts/page-tree", pages.tree_rows, name="page-tree"),
]

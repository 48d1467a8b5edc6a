from django.urls import path

from apps.core.api.views import route
from apps.lists import views
from apps.lists.api.attachments import ListAttachmentViewSet
from apps.lists.api.columns import ColumnViewSet
from apps.lists.api.history import RowHistoryViewSet
from apps.lists.api.lists import ListViewSet
from apps.lists.api.neighbours import NeighbourViewSet
from apps.lists.api.rows import RowViewSet
from apps.lists.api.transfer import ListFileViewSet
from apps.lists.api.views import ViewViewSet
from apps.search.views import follow

urlpatterns = [
    route("api/lists", ListViewSet, get="list", post="create"),
    route("api/lists/import", ListFileViewSet, post="upload"),
    route("api/lists/empty-trash", ListViewSet, post="empty_trash"),
    route("api/lists/formula-functions", ColumnViewSet, get="functions"),
    route("api/lists/<id>", ListViewSet, get="retrieve", put="replace", delete="destroy"),
    route("api/lists/<id>/restore", ListViewSet, post="restore"),
    route("api/lists/<id>/attachments", ListAttachmentViewSet, post="create"),
    route("api/lists/<id>/export", ListFileViewSet, get="export"),
    route("api/lists/<id>/data", RowViewSet, get="list", post="create", patch="change_many"),
    route(
        "api/lists/<id>/data/<row_id>",
        RowViewSet,
        get="retrieve",
        put="replace",
        patch="update",
        delete="destroy",
    ),
    route("api/lists/<id>/data/<row_id>/neighbours", NeighbourViewSet, get="retrieve"),
    route("api/lists/<id>/data/<row_id>/history", RowHistoryViewSet, get="list"),
    route("api/lists/<id>/data/<row_id>/history/<change_id>/restore", RowHistoryViewSet, post="restore"),
    route("api/lists/<id>/formula", ColumnViewSet, post="try_formula"),
    route("api/lists/<id>/people", ColumnViewSet, get="people"),
    route("api/lists/<id>/dependents", ColumnViewSet, get="dependents", post="row_dependents"),
    route("api/lists/<id>/views", ViewViewSet, get="list", post="create"),
    route("api/lists/<id>/views/<view_id>", ViewViewSet, get="retrieve", patch="update", delete="destroy"),
    path("lists", views.folder, name="lists"),
    path("lists/<id>", views.folder, name="list-folder"),
    path("list/<id>", views.table, name="list"),
    path("view/<id>", follow),
    path("parts/list-tree", views.tree, name="list-tree"),
]

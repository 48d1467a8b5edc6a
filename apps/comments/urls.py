from apps.comments.viewsets import CommentViewSet, ThreadViewSet
from apps.core.api.views import route

urlpatterns = [
    route("api/pages/<id>/comments", ThreadViewSet, get="list", post="create"),
    route("api/threads/<id>", ThreadViewSet, get="retrieve", patch="update"),
    route("api/threads/<id>/comments", CommentViewSet, post="create"),
    route("api/comments/<id>", CommentViewSet, patch="update", delete="destroy"),
]

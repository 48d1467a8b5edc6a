from django.urls import path

from apps.comments import views
from apps.comments.viewsets import CommentViewSet, FollowingViewSet, ThreadViewSet
from apps.core.api.views import route

urlpatterns = [
    route("api/threads", ThreadViewSet, get="list", post="create"),
    route("api/threads/summary", ThreadViewSet, get="summary"),
    route("api/threads/mentionable", ThreadViewSet, get="mentionable"),
    route("api/threads/<id>", ThreadViewSet, get="retrieve", patch="update"),
    route("api/threads/<id>/passage", ThreadViewSet, put="reword"),
    route("api/threads/<id>/comments", CommentViewSet, post="create"),
    route("api/comments/<id>", CommentViewSet, patch="update", delete="destroy"),
    route("api/following", FollowingViewSet, get="retrieve", put="update"),
    path("parts/comments", views.threads),
]

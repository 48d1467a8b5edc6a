from apps.attachments.viewsets import AttachmentViewSet
from apps.core.api.views import route

urlpatterns = [route("api/attachments/<id>", AttachmentViewSet, get="retrieve")]

import base64
import contextlib

from django.conf import settings

from apps.attachments.kinds import RASTER_TYPES
from apps.attachments.models import Attachment
from apps.attachments.services import open_attachment
from apps.core.errors import NotFound

MOST_EMBEDDED_BYTES = 30 * 2**20


class Embedder:
    """Gives the pictures of one exported file as `data:` addresses while there is room, and then as links."""

    def __init__(self) -> None:
        self.room = MOST_EMBEDDED_BYTES

    def __call__(self, image: Attachment) -> str:
        if image.content_type in RASTER_TYPES and image.size <= self.room:
            # The text is worth more than one missing picture.
            with contextlib.suppress(NotFound), open_attachment(image) as file:
                self.room -= image.size
                return f"data:{image.content_type};base64,{base64.b64encode(file.read()).decode()}"
        return settings.PUBLIC_URL + image.url

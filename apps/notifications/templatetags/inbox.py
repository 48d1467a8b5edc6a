import re

from django import template

from apps.notifications.access import unread_count
from apps.richtext.links import safe_image, safe_link

register = template.Library()
register.filter(safe_image)
register.filter(safe_link)
register.filter(unread_count)

# The players' hosts are also in the Content-Security-Policy.
PLAYERS = {
    r"https?://(?:www\.|m\.)?(?:youtube\.com/(?:watch\?(?:.*&)?v=|embed/|shorts/)|youtu\.be/)([\w-]{11})": (
        "https://www.youtube-nocookie.com/embed/"
    ),
    r"https?://(?:www\.|player\.)?vimeo\.com/(?:video/)?(\d+)": "https://player.vimeo.com/video/",
}


@register.filter
def player_url(video_url: str | None) -> str:
    """The address of the embedded player, for a video on a site that has one."""
    for pattern, player in PLAYERS.items():
        if match := re.match(pattern, video_url or "", re.ASCII):
            return player + match[1]
    return ""

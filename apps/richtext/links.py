import re
from collections.abc import Callable
from urllib.parse import quote, unquote

from apps.richtext.document import Node, attrs, children, marks, text_attr

LINK_SCHEMES = ("http", "https", "mailto", "tel")
MEDIA_SCHEMES = ("http", "https")

_IGNORED_BY_BROWSERS = re.compile(r"[\x00-\x20]")
_SCHEME = re.compile(r"([a-z][a-z0-9+.-]*):", re.IGNORECASE)
_RASTER_DATA = re.compile(r"data:image/(png|jpeg|gif|webp|avif|bmp);base64,[\w+/=]+", re.ASCII)
_YOUTUBE = re.compile(
    r"https?://(?:youtu\.be/|(?:www\.|m\.)?youtube(?:-nocookie)?\.com/(?:embed/|shorts/|live/|watch\?(?:[^#]*&)?v=))"
    r"([\w-]{11})(?![\w-])",
    re.ASCII,
)
_VIEW = re.compile(r"/list/([\w%.~-]+)(?:\?view=([\w%.~-]+))?", re.ASCII)
_START = re.compile(r"[?&](?:t|start)=([0-9]{1,6})s?(?:&|$)")
_VIMEO = re.compile(
    r"https?://(?:www\.|player\.)?vimeo\.com/(?:video/)?([0-9]{1,12})(?:(?:/|\?h=)([0-9a-f]{6,20}))?\b"
)


def safe_link(url: str | None, schemes: tuple[str, ...] = LINK_SCHEMES) -> str:
    """The URL if it is relative or has a harmless scheme, else ""."""
    if url and url.startswith("https://"):
        return url
    scheme = _SCHEME.match(_IGNORED_BY_BROWSERS.sub("", url or ""))
    return "" if scheme and scheme[1].lower() not in schemes else url or ""


def safe_image(url: str | None) -> str:
    return url if url and _RASTER_DATA.fullmatch(url) else safe_link(url, MEDIA_SCHEMES)


def with_urls(
    node: Node, change: Callable[[str], str], names: tuple[str, ...] = ("src", "url", "href")
) -> Node:
    """A copy in which the address of every image, file and link has been passed through `change`."""
    copy = dict(node)
    if urls := {name: change(url) for name in names if (url := text_attr(node, name))}:
        copy["attrs"] = attrs(node) | urls
    for key, inner in (("content", children(node)), ("marks", marks(node))):
        if inner:
            copy[key] = [with_urls(each, change, names) for each in inner]
    return copy


def view_ids(node: Node) -> tuple[str, str]:
    """Of a `listView`: its list's, and its own. A list's first view has the list's id."""
    return text_attr(node, "listId"), text_attr(node, "viewId") or text_attr(node, "listId")


def view_address(node: Node) -> str:
    list_id, view_id = (
        quote(text_attr(node, name), safe="", errors="replace") for name in ("listId", "viewId")
    )
    return f"/list/{list_id}" + (view_id and f"?view={view_id}")


def view_at(url: str) -> dict[str, str] | None:
    """The attributes of the `listView` that has this address."""
    found = _VIEW.fullmatch(url)
    return {"listId": unquote(found[1]), "viewId": unquote(found[2] or "")} if found else None


def video_player(url: str) -> str:
    """Where the player is for a video's address on YouTube or Vimeo, or "". Neither sets tracking cookies."""
    if found := _YOUTUBE.match(url):
        start = _START.search(url)
        return f"https://www.youtube-nocookie.com/embed/{found[1]}" + (f"?start={start[1]}" if start else "")
    if found := _VIMEO.match(url):
        return f"https://player.vimeo.com/video/{found[1]}?dnt=1" + (f"&h={found[2]}" if found[2] else "")
    return ""

import re
from collections.abc import Callable

from apps.richtext.document import Node, attrs, children, marks, text_attr

LINK_SCHEMES = ("http", "https", "mailto", "tel")
MEDIA_SCHEMES = ("http", "https")

_IGNORED_BY_BROWSERS = re.compile(r"[\x00-\x20]")
_SCHEME = re.compile(r"([a-z][a-z0-9+.-]*):", re.IGNORECASE)
_RASTER_DATA = re.compile(r"data:image/(png|jpeg|gif|webp|avif|bmp);base64,[\w+/=]+", re.ASCII)


def safe_link(url: str | None, schemes: tuple[str, ...] = LINK_SCHEMES) -> str:
    """The URL if it is relative or has a harmless scheme, else ""."""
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

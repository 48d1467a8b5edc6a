"""A cover is an image's URL, a hex colour or a linear gradient."""

import re

from apps.richtext.links import safe_image

_COLOUR = re.compile(r"#(?:[0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})", re.IGNORECASE)
_GRADIENT = re.compile(
    r"linear-gradient\((?:[\w\s#%,.+-]|(?:(?<=rgb)|(?<=rgba)|(?<=hsl)|(?<=hsla)|(?<=oklch))\([\w\s%,./+-]*\))+\)",
    re.IGNORECASE | re.ASCII,
)


def cover_background(cover: str | None) -> str:
    """The cover as a CSS background that can load nothing, or "" if it is not one."""
    return cover if cover and (_COLOUR.fullmatch(cover) or _GRADIENT.fullmatch(cover)) else ""


def cover_image(cover: str | None) -> str:
    return (
        safe_image(cover) if cover and cover.lower().startswith(("http://", "https://", "/", "data:")) else ""
    )


def is_hex_colour(text: str) -> bool:
    return _COLOUR.fullmatch(text) is not None

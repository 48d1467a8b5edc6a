"""What a file is. The type that an upload claims is never believed."""

import mimetypes
import re

_RASTER_SIGNATURES = {
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBP",
    "image/avif": rb"....ftypavi[fs]",
    "image/bmp": rb"BM....\0\0\0\0",
}
RASTER_TYPES = frozenset(_RASTER_SIGNATURES)
UNKNOWN = "application/octet-stream"


def content_type_of(filename: str, head: bytes) -> str:
    for content_type, signature in _RASTER_SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return content_type
    guess, compression = mimetypes.guess_type(f"/{filename}")
    return guess if guess and not compression and guess not in RASTER_TYPES else UNKNOWN


def served_type(content_type: str) -> str:
    """A script or a stylesheet served as one would pass the Content-Security-Policy as our own."""
    harmless = content_type.startswith(("image/", "audio/", "video/")) or content_type == "application/pdf"
    return content_type if harmless else UNKNOWN

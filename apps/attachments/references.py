"""Finds and rewrites the addresses of attachments in users' content."""

import re
from typing import Any

from django.conf import settings

from apps.core import jsontext

PREFIX = "/api/attachments/"
#: In every address, for a database to narrow a search by.
MARKER = "/attachments/"
_ID = "([0-9A-Z]{26})(?![0-9A-Za-z])"
# Whatever comes before it: the host may be one that this server once had.
_ADDRESS = re.compile(MARKER + _ID)
_START = re.compile(r"""(?:^|[\s"'(<=\[]|\\[nt])([^\s"'(<=\[\\]*)(?:/api|/share/[0-9a-f]{32})$""")
_LOOPBACK = re.compile(r"http://(?:127\.0\.0\.1|localhost)(?::[0-9]+)?")
LONGEST_START = 300


def _text(value: Any) -> str:
    return value if isinstance(value, str) else jsontext.dumps(value).decode()


def referenced_ids(*values: Any) -> set[str]:
    """Of all addresses in these texts or JSON values: relative, full, or under a share link."""
    return {found for value in values if value for found in _ADDRESS.findall(_text(value))}


def local_ids(*values: Any) -> set[str]:
    """The same, without those whose address has another host than this server's."""
    return {
        match[1]
        for text in map(_text, values)
        for match in _ADDRESS.finditer(text)
        if (start := _START.search(text[max(match.start() - LONGEST_START, 0) : match.start()]))
        and _is_ours(start[1])
    }


def _is_ours(origin: str) -> bool:
    """Without a public address, only the running server knows which port it has."""
    return origin in ("", settings.PUBLIC_URL) or all(map(_LOOPBACK.fullmatch, (origin, settings.PUBLIC_URL)))


def referenced_id(url: str) -> str:
    """The id in one address, or ""."""
    match = _ADDRESS.search(url)
    return match[1] if match else ""


def readdressed(url: str, old_prefix: str, new_prefix: str) -> str:
    """An address on this server under another prefix. Any other is left as it is."""
    path = url.removeprefix(settings.PUBLIC_URL)
    is_attachment = re.fullmatch(f"{re.escape(old_prefix)}{_ID}(?:[?#].*)?", path)
    return new_prefix + path.removeprefix(old_prefix) if is_attachment else url

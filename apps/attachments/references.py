"""Finds and rewrites the addresses of attachments in users' content."""

import re
from typing import Any

from apps.core import jsontext

PREFIX = "/api/attachments/"
_ADDRESS = re.compile(rf'"{PREFIX}([0-9A-Z]{{26}})"'.encode())


def referenced_ids(*values: Any) -> set[str]:
    return {match.decode() for match in _ADDRESS.findall(jsontext.dumps(values))}


def id_in(url: str, prefix: str = PREFIX) -> str | None:
    match = re.fullmatch(f"{re.escape(prefix)}([0-9A-Z]{{26}})", url)
    return match[1] if match else None

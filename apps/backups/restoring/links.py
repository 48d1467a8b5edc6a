"""Makes references inside content follow the ids that change."""

import json
import re
from collections.abc import Mapping
from typing import Any

from apps.core import jsontext

_REFERENCE = re.compile(
    r'(/(?:pages?|lists?|tag|projects?|documents?|folders?|attachments)/|"(?:page|list)Id": ?")([\w-]+)',
    re.ASCII,
)


def relinked(value: Any, new_ids: Mapping[str, str]) -> Any:
    """Text, bytes or JSON."""
    if not new_ids or not value:
        return value
    if isinstance(value, str):
        return _REFERENCE.sub(lambda found: found[1] + new_ids.get(found[2], found[2]), value)
    if isinstance(value, bytes):
        return relinked(value.decode("latin-1"), new_ids).encode("latin-1")
    before = jsontext.dumps(value).decode()
    return value if (after := relinked(before, new_ids)) == before else json.loads(after)

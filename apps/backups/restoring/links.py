"""Makes references inside content follow the ids that change."""

import functools
import json
import re
from collections.abc import Mapping
from typing import Any

from apps.backups.format.catalogue import TABLES
from apps.backups.format.table import Table
from apps.core import jsontext


def relinked(value: Any, new_ids: Mapping[str, str]) -> Any:
    """Text, bytes or JSON."""
    if not new_ids or not value:
        return value
    if isinstance(value, str):
        reference = _reference(tuple(TABLES.values()))
        return reference.sub(lambda found: found[1] + new_ids.get(found[2], found[2]), value)
    if isinstance(value, bytes):
        return relinked(value.decode("latin-1"), new_ids).encode("latin-1")
    before = jsontext.dumps(value).decode()
    return value if (after := relinked(before, new_ids)) == before else json.loads(after)


@functools.lru_cache(maxsize=1)
def _reference(tables: tuple[Table, ...]) -> re.Pattern[str]:
    starts = (start for table in tables for start in (re.escape(table.address), table.linked_as) if start)
    return re.compile(rf"({'|'.join(starts)})([\w-]+)", re.ASCII)

from contextlib import suppress
from datetime import UTC, datetime

from apps.core.errors import AppError
from apps.filetasks import links
from apps.home.changes import Change, Changing


class FileChanges(Changing):
    """Other programs write to the disk too, so there is a time but no person, and no list of the latest."""

    def last_change(self, key: str) -> Change | None:
        if found := links.sighting_of(key):
            with suppress(AppError, OverflowError, ValueError):
                return Change(key, datetime.fromtimestamp(found[1].place.facts().st_mtime, UTC))
        return None

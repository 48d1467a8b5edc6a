"""What follows every change on disk."""

from collections.abc import Iterable
from contextlib import suppress

from apps.core.errors import AppError
from apps.filetasks import live, searching
from apps.filetasks.places import Overlaps, Place


def made_at(places: Iterable[Place]) -> None:
    """Something has come to, or gone from, each of these. Search and open screens learn of it."""
    overlaps = Overlaps()
    views = [view for place in places for view in overlaps.views(place)]
    live.announce_directories({view.parent for view in views if view.parts})
    for view in views:
        with suppress(AppError):
            searching.refresh(view)

"""Who changed what, and when. A kind that mixes in `Changing` tells the top bar and Home."""

from datetime import datetime
from typing import NamedTuple

from apps.accounts.models import User
from apps.things.kinds import Kind

#: How many changes of one kind Home shows.
LATEST_COUNT = 10


class Change(NamedTuple):
    key: str
    at: datetime
    #: An account's id. None where nobody is known.
    by: str | None = None


class Changing(Kind):
    def last_change(self, key: str) -> Change | None:
        raise NotImplementedError

    def latest_changes(self, actor: User, workspace_id: str) -> list[Change]:
        """At most `LATEST_COUNT`, for Home in this workspace. The database picks what the actor may open."""
        return []

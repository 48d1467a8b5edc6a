"""Who changed what, and when. A kind that mixes in `Changing` tells the top bar and Home."""

from datetime import datetime
from typing import NamedTuple

from apps.things.kinds import Kind


class Change(NamedTuple):
    key: str
    at: datetime
    #: An account's id. None where nobody is known.
    by: str | None = None


class Changing(Kind):
    def last_change(self, key: str) -> Change | None:
        raise NotImplementedError

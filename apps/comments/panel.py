"""What the panel beside a thing shows. However many threads there are, it draws few until it is asked."""

from dataclasses import dataclass
from functools import cached_property

from django.db.models import Func, IntegerField, QuerySet

from apps.accounts.models import User
from apps.comments.access import Subject, threads_on
from apps.comments.following import follows
from apps.comments.mentions import Roster, known_to, readers_of
from apps.comments.models import Comment, Thread
from apps.core.ids import is_ulid
from apps.core.prepared import Prepared

THREADS_AT_ONCE = 20
#: Of a long thread, after its first comment.
LATEST_REPLIES = 8

_open_count = Prepared(
    lambda address: Thread.objects.filter(thing=address, resolved_at=None).values_list(
        Func("pk", function="COUNT", output_field=IntegerField())
    )
)


def open_count(address: str) -> int:
    return _open_count(address)[0][0]


@dataclass
class Drawn:
    thread: Thread
    comments: list[Comment]
    #: How many are left out after the first.
    skipped: int


@dataclass
class Panel:
    actor: User
    subject: Subject
    title: str = ""
    resolved: bool = False
    #: How often older threads have been asked for.
    batches: int = 0
    #: A thread that is drawn in full, however old it is, if it is in the state that is shown.
    chosen: str = ""

    def __post_init__(self) -> None:
        total = self._alike().count() if self.resolved else open_count(self.subject.address)
        shown = self._shown() if total else []
        self.threads, self.older = [*map(self._drawn, shown)], max(total - len(shown), 0)

    def _alike(self) -> QuerySet[Thread]:
        return threads_on(self.subject).filter(resolved_at__isnull=not self.resolved)

    def _shown(self) -> list[Thread]:
        chosen = self._alike().filter(pk=self.chosen) if is_ulid(self.chosen) else ()
        newest = self._alike().order_by("-created_at", "-pk")[: THREADS_AT_ONCE * (1 + self.batches)]
        return sorted({*newest, *chosen}, key=lambda thread: (thread.created_at, thread.pk))

    def _drawn(self, thread: Thread) -> Drawn:
        comments = list(thread.comments.all())
        skipped = 0 if thread.pk == self.chosen else max(len(comments) - 1 - LATEST_REPLIES, 0)
        return Drawn(thread, comments[:1] + comments[1 + skipped :], skipped)

    @cached_property
    def roster(self) -> Roster:
        return known_to(self.actor, self.subject, readers_of(self.subject))

    @cached_property
    def following(self) -> bool:
        return follows(self.actor, self.subject)

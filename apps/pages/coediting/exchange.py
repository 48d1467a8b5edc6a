"""One turn of a web process with the database: store what its sockets sent, and read what is new for them."""

from base64 import b64encode
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction

from apps.core.errors import TooLarge
from apps.core.events.rights import Right, lapsed
from apps.pages.coediting import log
from apps.pages.coediting.syncing import check_room
from apps.pages.models import SharedEntry, SharedText

#: Close codes. After any of them a client catches up over HTTP, and learns the reason there.
MALFORMED, TOO_LARGE, TRY_LATER, FORBIDDEN, OUT_OF_STEP = 1007, 1009, 1013, 4403, 4409


@dataclass(eq=False)
class Seat:
    """An open socket's place in a page."""

    page_id: str
    epoch: str
    #: The last entry that it has been sent.
    after: int
    user_id: str
    name: str
    may_write: bool
    rights: list[Right]


@dataclass
class Post:
    seat: Seat
    entry: SharedEntry

    @property
    def is_farewell(self) -> bool:
        """It needs no rights: only the server can say that a socket has gone."""
        return "gone" in (self.entry.presence or {})


@dataclass
class News:
    frames: dict[Seat, list[dict[str, Any]]] = field(default_factory=lambda: defaultdict(list))
    closed: dict[Seat, int] = field(default_factory=dict)
    #: By page: the last entry that is stored in it, and its revision.
    stored: dict[str, tuple[int, int]] = field(default_factory=dict)


def exchange(seats: list[Seat], posts: list[Post], check_all: bool) -> News:
    news = News()
    _check_rights({post.seat for post in posts} | set(seats if check_all else ()), news)
    if posts := [post for post in posts if post.is_farewell or post.seat not in news.closed]:
        _store(posts, news)
    texts = SharedText.objects.filter(pk__in={seat.page_id for seat in seats})
    heads = {row[0]: row[1:] for row in texts.values_list("pk", "epoch", "last", "folded", "page__revision")}
    behind = defaultdict(list)
    for seat in seats:
        epoch, last, folded, revision = heads.get(seat.page_id, ("", 0, 0, 0))
        news.stored[seat.page_id] = folded, revision
        if epoch != seat.epoch or last < seat.after:
            news.closed[seat] = OUT_OF_STEP
        elif last > seat.after:
            behind[seat.page_id].append(seat)
    unread = {page_id: _entries(page_id, min(s.after for s in some)) for page_id, some in behind.items()}
    _check_rights({seat for some in behind.values() for seat in some}, news)  # After reading, before sending.
    for page_id, some in behind.items():
        for seat in (seat for seat in some if seat not in news.closed):
            frames = [frame for frame in unread[page_id] if frame["after"] > seat.after]
            if frames and frames[0]["after"] == seat.after + 1:
                news.frames[seat], seat.after = frames, frames[-1]["after"]
            else:
                news.closed[seat] = OUT_OF_STEP
    return news


def _check_rights(seats: set[Seat], news: News) -> None:
    gone = lapsed({right for seat in seats for right in seat.rights})
    news.closed |= {seat: FORBIDDEN for seat in seats if gone.intersection(seat.rights)}


@transaction.atomic
def _store(posts: list[Post], news: News) -> None:
    for page_id in sorted({post.seat.page_id for post in posts}):
        shared, entries = (
            SharedText.objects.select_for_update(no_key=True).defer("state").filter(pk=page_id).first(),
            [],
        )
        for post in (post for post in posts if post.seat.page_id == page_id):
            if not shared or shared.epoch != post.seat.epoch:
                news.closed[post.seat] = OUT_OF_STEP
            elif post.is_farewell or post.seat not in news.closed:
                try:
                    check_room(shared, bytes(post.entry.update or b""))
                    entries.append(post.entry)
                except TooLarge:
                    news.closed[post.seat] = TOO_LARGE
        if shared and entries:
            log.append(shared, entries)


def _entries(page_id: str, after: int) -> list[dict[str, Any]]:
    rows = SharedEntry.objects.filter(shared=page_id, number__gt=after).order_by("number")
    return [
        {"after": number, "update": b64encode(update).decode() if update else None, "presence": presence}
        for number, update, presence in rows.values_list("number", "update", "presence")
    ]

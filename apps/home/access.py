"""A person's own lists of things. Each leaves out what is hidden from them now, or in the trash."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime

from apps.accounts.models import User
from apps.core.prepared import Prepared
from apps.home.changes import Changing
from apps.home.models import Favorite, RecentView
from apps.things.access import facts_of
from apps.things.addresses import resolve
from apps.things.kinds import Kind, Thing, kinds_with, split
from apps.things.models import Grant

RECENT_COUNT, SHARED_COUNT = 10, 5
#: How far back to look for that many, as some may be out of reach by now.
LOOK_BACK = 200


@dataclass
class Entry:
    address: str
    thing: Thing
    #: When it was marked, opened, changed or shared.
    at: datetime
    #: Who changed it, if that is known.
    by: User | None = None

    @property
    def kind(self) -> Kind:
        return split(self.address)[0]

    @property
    def url(self) -> str:
        return self.thing.inside_url or self.thing.url

    @property
    def type_icon(self) -> str:
        return "folder" if self.thing.inside_url else self.kind.icon


_favorites = Prepared(
    lambda user_id: (
        Favorite.objects.filter(user=user_id).order_by("created_at").values_list("thing", "created_at")
    )
)
_favorite = Prepared(
    lambda user_id, address: Favorite.objects.filter(user=user_id, thing=address).values_list("pk")
)
_views = Prepared(
    lambda user_id: (
        RecentView.objects.filter(user=user_id)
        .order_by("-viewed_at")
        .values_list("thing", "viewed_at")[:LOOK_BACK]
    )
)
_given = Prepared(
    lambda user_id: (
        Grant.objects.filter(user=user_id)
        .order_by("-created_at")
        .values_list("thing", "created_at")[:LOOK_BACK]
    )
)


def _entries(actor: User, moments: Iterable[tuple[str, datetime]]) -> list[Entry]:
    times = dict(moments)
    things = resolve(actor, times)
    return [Entry(address, things[address], at) for address, at in times.items() if address in things]


def is_favorite(actor: User, address: str) -> bool:
    return bool(_favorite(actor.pk, address))


def favorites(actor: User) -> list[Entry]:
    return _entries(actor, _favorites(actor.pk))


def _latest(
    moments: list[tuple[str, datetime]], count: int, entries: Callable[[dict[str, datetime]], list[Entry]]
) -> list[Entry]:
    """The first few are nearly always enough, and naming a thing is most of the cost."""
    found = entries(dict(moments[:count]))
    return found if len(found) == count else (found + entries(dict(moments[count:])))[:count]


def recently_opened(actor: User) -> list[Entry]:
    return _latest(_views(actor.pk), RECENT_COUNT, lambda some: _entries(actor, some.items()))


def recently_shared(actor: User) -> list[Entry]:
    """What others have given to the actor by name."""

    def from_others(given: dict[str, datetime]) -> list[Entry]:
        own = {each for each, facts in facts_of(given).items() if actor.pk in (facts.keeper, facts.creator)}
        return _entries(actor, (each for each in given.items() if each[0] not in own))

    return _latest(_given(actor.pk), SHARED_COUNT, from_others)


def recently_changed(actor: User, workspace_id: str) -> list[Entry]:
    """The latest of each kind, so that a busy room does not hide the others."""
    changes = {
        kind.address(change.key): change
        for kind in kinds_with(Changing)
        for change in kind.latest_changes(actor, workspace_id)
    }
    people = User.objects.in_bulk({change.by for change in changes.values() if change.by})
    entries = _entries(actor, ((address, change.at) for address, change in changes.items()))
    for entry in entries:
        entry.by = people.get(changes[entry.address].by)
    return sorted(entries, key=lambda entry: entry.at, reverse=True)

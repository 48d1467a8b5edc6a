"""The kinds of thing that people keep. A room registers each of its own once, and other layers ask here."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

from apps.accounts.models import User
from apps.core.ids import is_ulid

T = TypeVar("T")


@dataclass
class Thing:
    """What a link to it shows."""

    id: str
    title: str
    #: Of its screen, where it is now.
    url: str
    #: An emoji of its own.
    icon: str | None = None
    #: The names of what it is in, from the outside in, as far as the reader may know them.
    place: list[str] = field(default_factory=list)
    #: Its own fields in the API.
    extra: dict[str, Any] = field(default_factory=dict)
    #: For a folder whose `url` shows it among its neighbours: the screen of what is in it.
    inside_url: str = ""


class AccessFacts(NamedTuple):
    """All that `access` needs to know of one thing."""

    #: The addresses whose grants count for it, nearest first. A workspace's grants are its members.
    sources: list[str]
    #: An account that is an owner whatever else changes, because the thing is stored as theirs.
    keeper: str | None = None
    #: An account that is an owner for as long as it may edit.
    creator: str | None = None
    #: Anyone signed in may read it.
    public: bool = False


class Kind:
    """Other layers add abilities with classes to mix in, such as search's `Source`."""

    #: The first part of its addresses, as in /page/<key>.
    name: str
    #: The name of a Lucide icon, which some template or script must use too.
    icon = "file"
    #: It takes grants of its own. Any other has only the access of what it is in.
    shareable = False
    #: What to do about one that takes no grants, if there is better advice than to share what it is in.
    instead_of_grants = ""
    #: It can be cut off from what it is in.
    restrictable = False

    @property
    def noun(self) -> str:
        return self.name

    def address(self, key: object) -> str:
        return f"/{self.name}/{key}"

    def clean_key(self, text: str) -> str | None:
        """In the one spelling that addresses are stored in. None if it is malformed."""
        return text if is_ulid(text) else None

    def takes_grants(self, key: str) -> bool:
        """For a kind of which only some are `shareable`."""
        return self.shareable

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        """Of those that exist, in the trash too, in a fixed number of queries."""
        raise NotImplementedError

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        """Those that the actor may open, outside the trash, in a fixed number of queries."""
        raise NotImplementedError

    def lock(self, key: str) -> None:
        """Take the next turn to change who has access to it, until the transaction ends."""
        raise NotImplementedError

    def access_changed(self, key: str) -> None:
        """Called under that lock, once its grants or its restriction have changed."""


kinds: dict[str, Kind] = {}


def register(*more: Kind) -> None:
    kinds.update({kind.name: kind for kind in more})


def kinds_with(ability: type[T]) -> list[T]:
    return [kind for kind in kinds.values() if isinstance(kind, ability)]


def split(address: str) -> tuple[Kind, str]:
    """For an address that is known to be well formed."""
    _, name, key = address.split("/")
    return kinds[name], key


def by_kind(addresses: Iterable[str]) -> Iterator[tuple[Kind, list[str]]]:
    keys = defaultdict(list)
    for address in dict.fromkeys(addresses):
        _, name, key = address.split("/")
        keys[name].append(key)
    return ((kinds[name], own) for name, own in keys.items() if name in kinds)

"""Makes a text hold the attachments whose addresses it has, without showing them to anyone new.

A save knows its writer, and links what that person can read. Text from a backup, or from before a link
was made for its kind of address, has no known writer: its last editor may not be who pasted the address.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple

from django.db.models import QuerySet

from apps.accounts.models import User
from apps.attachments.access import unheld_attachments, visible_attachments
from apps.attachments.models import Attachment, PersonalLink
from apps.attachments.references import local_ids, referenced_ids
from apps.core.bulk import batched
from apps.core.migrating import is_migrated


class Text(NamedTuple):
    #: The id of the thing that holds its attachments.
    key: str
    values: tuple[Any, ...]
    #: What to call it, if not by its kind and key.
    name: str = ""


class Keeper:
    """A kind of thing that holds attachments for the texts in it. Apps register theirs in `keepers`."""

    def texts(self) -> Iterable[Text]:
        """At least those that have an address."""
        raise NotImplementedError

    def past_texts(self) -> Iterable[Text]:
        return ()

    def members(self, key: str) -> QuerySet[User]:
        raise NotImplementedError

    def open_to(self, user_id: str, keys: list[str]) -> Iterable[Any]:
        """Those of the keys whose things are still there, with this person as a member."""
        raise NotImplementedError

    def linked(self, key: str) -> Iterable[str]:
        return ()

    def link_if_private(self, key: str, attachment_ids: set[str]) -> bool:
        """False, and no link is made, if others than its members may read through one."""
        return False


keepers: dict[str, Keeper] = {}


def readable(actor: User, attachment_ids: Collection[str]) -> set[str]:
    return _among(visible_attachments(actor), attachment_ids) if attachment_ids else set()


def _among(attachments: QuerySet[Attachment], ids: Collection[str]) -> set[str]:
    return {
        pk
        for some in batched(ids, 2000)
        for pk in attachments.filter(pk__in=some).values_list("pk", flat=True)
    }


def _link_personally(user: User, kind: str, key: str, attachment_ids: set[str]) -> None:
    links = [PersonalLink(user=user, kind=kind, key=key, attachment_id=pk) for pk in attachment_ids]
    PersonalLink.objects.bulk_create(links, ignore_conflicts=True, batch_size=500)


def copy_personal_links(kind: str, new_keys: dict[str, str]) -> None:
    PersonalLink.objects.bulk_create(
        PersonalLink(
            user_id=link.user_id, kind=kind, key=new_keys[link.key], attachment_id=link.attachment_id
        )
        for link in PersonalLink.objects.filter(kind=kind, key__in=new_keys)
    )


def hold_for_members(kind: str, key: str, attachment_ids: set[str], *, theirs: Collection[str] = ()) -> None:
    """For text with no known writer. Each member keeps what they can read now, and `theirs`."""
    keeper = keepers[kind]
    if not (wanted := attachment_ids.difference(keeper.linked(key))):
        return
    seen = {
        member: readable(member, wanted)
        | _among(unheld_attachments().filter(created_by=member), wanted)
        | {pk for pk in wanted if pk in theirs}
        for member in keeper.members(key)
    }
    common = wanted.intersection(*seen.values()) if seen else set()
    linked = common if common and keeper.link_if_private(key, common) else set()
    for member, ids in seen.items():
        _link_personally(member, kind, key, ids - linked)


def _current_texts() -> Iterator[tuple[str, Text]]:
    return ((kind, text) for kind, keeper in keepers.items() for text in keeper.texts())


def survey(**_: Any) -> None:
    """Read every text once, if there are attachments from a release that linked fewer kinds of address."""
    if not (is_migrated() and (waiting := Attachment.objects.filter(surveyed=False)).exists()):
        return
    past = ((kind, text) for kind, keeper in keepers.items() for text in keeper.past_texts())
    named: dict[tuple[str, str], set[str]] = defaultdict(set)
    for kind, text in chain(_current_texts(), past):
        if ids := referenced_ids(*text.values):
            named[kind, text.key] |= ids
    for (kind, key), ids in named.items():
        hold_for_members(kind, key, ids)
    waiting.update(surveyed=True)


def release_personal_links() -> None:
    """Those whose things have gone, or are closed to the person."""
    for kind, user_id in list(PersonalLink.objects.values_list("kind", "user").distinct()):
        links = PersonalLink.objects.filter(kind=kind, user=user_id)
        for keys in batched(list(links.values_list("key", flat=True).distinct())):
            if closed := set(keys).difference(map(str, keepers[kind].open_to(user_id, keys))):
                links.filter(key__in=closed).delete()


def broken_addresses() -> Iterator[str]:
    """Old versions are left out: nobody could mend them."""
    named: dict[str, set[str]] = defaultdict(set)
    for kind, text in _current_texts():
        for pk in local_ids(*text.values):
            named[pk].add(text.name or f"{kind} {text.key}")
    for pk in sorted(named.keys() - _among(Attachment.objects.all(), named)):
        yield from (f"The {name} names attachment {pk}, which has gone" for name in sorted(named[pk]))

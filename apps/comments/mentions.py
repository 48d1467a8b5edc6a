"""A mention is plain text: "@" and then a person's address, or their name if nobody else there has it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from apps.accounts.models import User
from apps.comments.access import Subject
from apps.comments.models import Comment
from apps.things.access import holdings, people_given
from apps.workspaces.models import Membership


class Roster:
    """The people who can be mentioned."""

    def __init__(self, people: Iterable[User]) -> None:
        self.people = sorted(people, key=lambda user: (user.display_name.lower(), user.email))
        uses = Counter(user.display_name.lower() for user in self.people)
        self._called = {
            name: user if uses[name] == 1 else None
            for user in self.people
            for name in [user.display_name.lower()]
        } | {user.email: user for user in self.people}
        longest_first = "|".join(map(re.escape, sorted(self._called, key=len, reverse=True)))
        self._pattern = re.compile(rf"(?<![a-z0-9_@/])(@(?:{longest_first}))(?![\w@]|[.+-]\w)", re.IGNORECASE)

    def handle(self, user: User) -> str:
        """What to write after the "@"."""
        return user.display_name if self._called[user.display_name.lower()] == user else user.email

    def parts(self, text: str) -> Iterator[tuple[str, User | None]]:
        """The text in pieces, each with the person whom it mentions."""
        for place, part in enumerate(self._pattern.split(text)):
            yield part, self._called.get(part[1:].lower()) if place % 2 else None

    def mentioned_in(self, text: str) -> set[User]:
        return {user for _, user in self.parts(text) if user}


def readers_of(subject: Subject) -> list[User]:
    return list(User.objects.filter(pk__in=people_given(subject.facts), is_active=True))


def known_to(actor: User, subject: Subject, readers: list[User]) -> Roster:
    """A guest is shown no members: only those who have commented, or are named on what the guest can open."""
    shared = Membership.objects.filter(workspace__memberships__user=actor)
    known = {actor.pk, subject.facts.keeper, *shared.values_list("user", flat=True)}
    if any(user.pk not in known for user in readers):
        known.update(Comment.objects.filter(thread__thing=subject.address).values_list("author", flat=True))
        held = list(holdings(subject.facts.sources))
        sources = subject.facts.sources
        highest = max((sources.index(each.source) for each in held if each.user_id == actor.pk), default=0)
        places = sources[: highest + 1]
        known.update(each.grant.user_id for each in held if each.grant and each.source in places)
    return Roster(user for user in readers if user.pk in known)

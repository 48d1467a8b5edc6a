"""A mention is plain text: "@" and then a member's address, or their name if no other member has it."""

import re
from collections import Counter
from collections.abc import Iterator

from apps.accounts.models import User
from apps.things.access import people_of


class Roster:
    """The people who can be mentioned and notified: those who have access to a thing."""

    def __init__(self, address: str) -> None:
        self.people = list(User.objects.filter(pk__in=people_of(address), is_active=True))
        uses = Counter(user.display_name.lower() for user in self.people)
        self._called = {
            name: user if uses[name] == 1 else None
            for user in self.people
            for name in [user.display_name.lower()]
        } | {user.email: user for user in self.people}
        longest_first = "|".join(map(re.escape, sorted(self._called, key=len, reverse=True)))
        self._pattern = re.compile(rf"(?<![a-z0-9_@/])(@(?:{longest_first}))(?![\w@]|[.+-]\w)", re.IGNORECASE)

    def parts(self, text: str) -> Iterator[tuple[str, User | None]]:
        """The text in pieces, each with the person whom it mentions."""
        for place, part in enumerate(self._pattern.split(text)):
            yield part, self._called.get(part[1:].lower()) if place % 2 else None

    def mentioned_in(self, text: str) -> set[User]:
        return {user for _, user in self.parts(text) if user}

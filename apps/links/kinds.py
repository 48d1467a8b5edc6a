"""What a kind of thing mixes in to have public links."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.http import HttpRequest, HttpResponseBase

from apps.accounts.models import User
from apps.attachments.models import Attachment
from apps.core.errors import NotFound
from apps.core.roles import Role
from apps.links.models import Link
from apps.things.access import role_of
from apps.things.kinds import Kind
from apps.things.live import announce


@dataclass
class Visit:
    """A link that works now, and what it leads to."""

    link: Link
    kind: "Linkable"
    #: What the kind's `published` gave.
    subject: Any
    #: The id of the page that is asked for, within a site.
    part: str | None = None


class Linkable(Kind):
    #: A link may let its visitors edit.
    link_can_edit = False
    #: A link may include what is under the thing, and may be listed by search engines.
    link_can_be_site = False
    #: The least role that is told its link's token, and the least that may stop it.
    link_known_to: str = Role.OWNER
    link_stopped_by: str = Role.OWNER
    #: Where backups keep its links, if released ones have a table for them alone. Its rows name a key.
    own_link_table = ""

    def published(self, link: Link) -> Any:
        """What a visitor is shown. None while it is in the trash, or otherwise out of reach."""
        raise NotImplementedError

    def visitor_screen(self, request: HttpRequest, visit: Visit) -> HttpResponseBase:
        """Answers at the link's address. The query says which part, if it has several."""
        raise NotImplementedError

    def visitor_attachment(self, visit: Visit, attachment_id: str) -> Attachment:
        raise NotFound("Attachment not found")

    def visitor_answer(self, request: HttpRequest, visit: Visit) -> HttpResponseBase:
        """Takes what a visitor has posted to a link that `is_form`."""
        raise NotImplementedError

    def visitor_calendar(self, visit: Visit) -> bytes:
        """As iCalendar."""
        raise NotFound("This link has no calendar")

    def link_address(self, key: str) -> str:
        """Where a thing has two addresses, the one that its link is kept under."""
        return self.address(key)

    def link_is_form(self, key: str) -> bool:
        """A link rests while this is not as it was when the link was made."""
        return False

    def link_has_calendar(self, key: str) -> bool:
        return False

    def link_titles(self, keys: list[str]) -> dict[str, str]:
        """For operators, who need not have access."""
        raise NotImplementedError

    def link_heading(self, key: str) -> str:
        return "Public link"

    def link_summary(self, key: str) -> str:
        """A sentence on what a link shows, for whoever is about to make one."""
        raise NotImplementedError

    def link_details(self, actor: User, key: str) -> list[str]:
        """More sentences, on what it shows as the thing is now."""
        return []

    def is_behind_another_link(self, key: str) -> bool:
        """Something that it is in has a link that shows it."""
        return False

    def links_of_parts(self, key: str) -> Iterable[Link]:
        """Of those of its parts that have links of their own."""
        return ()

    def link_limits(self, visit: Visit) -> object:
        """Whatever keeps a part of it from visitors. A restore that changes this stops the link."""
        return None

    def may_publish(self, actor: User, key: str) -> bool:
        return role_of(actor, self.address(key)) == Role.OWNER

    def lock_link(self, key: str) -> None:
        self.lock(key)

    def link_changed(self, key: str) -> None:
        announce(self.address(key))

from django.db.models import Q

from apps.accounts.models import User
from apps.backups.format.columns import LINKED, LOCAL, OBJECT, PLAIN, Id, Me, Mention, Value
from apps.backups.format.remedies import AS_TEXT, OMITTED, RESET
from apps.backups.format.table import Scope, Table
from apps.backups.restoring.restorer import Restorer
from apps.core import events
from apps.core.errors import Invalid
from apps.notifications.models import Notification, Preferences, Status
from apps.notifications.services import inbox_topic
from apps.things.access import facts_of, roles_of
from apps.things.addresses import required_address


class InboxRestorer(Restorer):
    def settle(self) -> None:
        if self.scope.covers("notifications"):
            things = _things_of(self.actor)
            for absent in things - facts_of(things).keys():  # It may be on another instance.
                self.actor.notifications.filter(thing=absent).update(thing=None)
            events.publish((inbox_topic(self.actor.pk), {"type": "inbox"}))


def inbox_state(value: str) -> str:
    if value == Status.ARCHIVED:
        raise Invalid("Must be the status before archiving. Set archivedAt instead.")
    return value


def _things_of(user: User) -> set[str]:
    return set(filter(None, user.notifications.values_list("thing", flat=True)))


def _own(scope: Scope) -> Q:
    """A restore replaces the hidden ones too: the file may be from a time when they could be seen."""
    if scope.replacing:
        return Q(user=scope.user)
    # By role, because what is in the trash may come back, and its notices with it.
    roles = roles_of([(scope.user.pk, thing) for thing in _things_of(scope.user)])
    return Q(user=scope.user) & ~Q(thing__in=[thing for (_, thing), role in roles.items() if not role])


RESTORER = InboxRestorer
# fmt: off
TABLES = [
    Table(
        "notifications", Notification,
        {
            "id": Id(), "user_id": Me(), "type": PLAIN, "title": PLAIN, "message": LINKED,
            "image_url": LINKED, "video_url": LINKED, "link_url": LINKED, "link_text": PLAIN,
            "page_id": Mention(), "metadata": OBJECT, "state": Value(inbox_state),
            "snoozed_until": PLAIN, "created_at": PLAIN, "read_at": PLAIN, "archived_at": PLAIN,
            "thing": Value(required_address, links=True), "mail_at": LOCAL,
        },
        remedies={"state": RESET, "type": AS_TEXT, "thing": OMITTED}, within=_own, required=True,
    ),
    Table("notificationPreferences", Preferences),
]
# fmt: on

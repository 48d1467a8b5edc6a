from django.db.models import Q

from apps.backups.format.columns import LINKED, LOCAL, OBJECT, PLAIN, Id, Me, Mention, Value
from apps.backups.format.remedies import AS_TEXT, OMITTED, RESET
from apps.backups.format.table import Scope, Table
from apps.backups.restoring.restorer import Restorer
from apps.core import events
from apps.core.errors import Invalid
from apps.notifications.access import visible_notifications
from apps.notifications.models import Notification, Preferences, Status
from apps.notifications.services import inbox_topic
from apps.things.access import facts_of
from apps.things.addresses import required_address


class InboxRestorer(Restorer):
    def settle(self) -> None:
        if self.scope.covers("notifications"):
            tied = self.actor.notifications.exclude(thing=None)
            things = set(tied.values_list("thing", flat=True))
            for absent in things - facts_of(things).keys():  # It may be on another instance.
                tied.filter(thing=absent).update(thing=None)
            events.publish((inbox_topic(self.actor.pk), {"type": "inbox"}))


def inbox_state(value: str) -> str:
    if value == Status.ARCHIVED:
        raise Invalid("Must be the status before archiving. Set archivedAt instead.")
    return value


def _own(scope: Scope) -> Q:
    """A restore replaces the hidden ones too: the file may be from a time when they could be seen."""
    return Q(user=scope.user) if scope.replacing else Q(pk__in=visible_notifications(scope.user))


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

from apps.backups.format.columns import LINKED, OBJECT, PLAIN, Id, Me, Mention, Value
from apps.backups.format.remedies import AS_TEXT, RESET
from apps.backups.format.table import Table
from apps.backups.restoring.restorer import Restorer
from apps.core import events
from apps.core.errors import Invalid
from apps.notifications.models import Notification, Status
from apps.notifications.services import inbox_topic


class InboxRestorer(Restorer):
    def settle(self) -> None:
        if self.scope.covers("notifications"):
            events.publish((inbox_topic(self.actor.pk), {"type": "inbox"}))


def inbox_state(value: str) -> str:
    if value == Status.ARCHIVED:
        raise Invalid("Must be the status before archiving. Set archivedAt instead.")
    return value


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
        },
        remedies={"state": RESET, "type": AS_TEXT}, required=True,
    ),
]
# fmt: on

from apps.accounts.deletion import Contents, Handover, contents, handover_listeners
from apps.accounts.models import User
from apps.notifications.services import notify


def _tell_heir(handover: Handover, heir: User) -> None:
    notify(
        recipient=heir,
        type="handover",
        title=f"The {handover.title} has passed to you",
        message="The account of one of its owners was deleted.",
        link_url=handover.thing.get_absolute_url(),  # type: ignore[attr-defined]
        link_text="Open it",
    )


contents.append(Contents(User, "notification", lambda account: account.notifications.all()))
handover_listeners.append(_tell_heir)

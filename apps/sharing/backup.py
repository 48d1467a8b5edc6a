from apps.backups.restoring.restorer import Restorer
from apps.sharing.models import Invitation

LEFT_OUT = {"sharing.Invitation": "Secret", "sharing.AccessRequest": "It is for other people to answer"}


class InvitationRestorer(Restorer):
    def before_swap(self) -> None:
        """A workspace comes back under its id, and a link to the one that it replaces must not open it."""
        replaced = [workspace.address for workspace in self.scope.rows("workspaces")]
        Invitation.objects.filter(thing__in=replaced).delete()


RESTORER = InvitationRestorer

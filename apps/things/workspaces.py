"""A workspace has an address too, as what its top pages inherit from."""

from apps.accounts.models import User
from apps.things.kinds import AccessFacts, Kind, Thing
from apps.workspaces.access import visible_workspaces
from apps.workspaces.models import Workspace
from apps.workspaces.services import lock_workspace


class WorkspaceKind(Kind):
    name = "workspace"

    def access_facts(self, keys: list[str]) -> dict[str, AccessFacts]:
        found = Workspace.objects.filter(pk__in=keys).values_list("pk", flat=True)
        return {key: AccessFacts([self.address(key)]) for key in found}

    def named(self, actor: User, keys: list[str]) -> dict[str, Thing]:
        found = visible_workspaces(actor).filter(pk__in=keys)
        return {each.pk: Thing(each.pk, each.name, each.get_absolute_url(), each.icon) for each in found}

    def lock(self, key: str) -> None:
        lock_workspace(Workspace(pk=key))

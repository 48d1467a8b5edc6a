from django.apps import AppConfig

from apps.core.verification import Check, checks


class ThingsConfig(AppConfig):
    name = "apps.things"

    def ready(self) -> None:
        from apps.core.events.following import followers
        from apps.things import live, orphans
        from apps.things.kinds import register
        from apps.things.workspaces import WorkspaceKind
        from apps.workspaces.services import on_erasing

        register(WorkspaceKind())
        on_erasing.append(lambda workspace: orphans.forget([workspace.address]))
        followers.append(live.follow)
        checks.append(Check("Addresses", orphans.problems, orphans.clear))

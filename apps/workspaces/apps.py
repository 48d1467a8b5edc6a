from django.apps import AppConfig


class WorkspacesConfig(AppConfig):
    name = "apps.workspaces"

    def ready(self) -> None:
        from apps.core.events.following import followers
        from apps.workspaces.viewsets import follow

        followers.append(follow)

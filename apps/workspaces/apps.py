from django.apps import AppConfig


class WorkspacesConfig(AppConfig):
    name = "apps.workspaces"

    def ready(self) -> None:
        from apps.accounts.registration import inviters
        from apps.core.events.following import followers
        from apps.workspaces.invitations import invited_address
        from apps.workspaces.viewsets import follow

        followers.append(follow)
        inviters.append(invited_address)

from django.apps import AppConfig


class ProjectsConfig(AppConfig):
    name = "apps.projects"

    def ready(self) -> None:
        from apps.accounts.registration import inviters
        from apps.core.events.following import followers
        from apps.projects.live import follow
        from apps.projects.members import invited_address

        followers.append(follow)
        inviters.append(invited_address)

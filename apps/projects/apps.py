from django.apps import AppConfig


class ProjectsConfig(AppConfig):
    name = "apps.projects"

    def ready(self) -> None:
        from apps.core.events.following import followers
        from apps.projects.live import follow

        followers.append(follow)

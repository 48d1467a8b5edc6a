from django.apps import AppConfig


class ProjectsConfig(AppConfig):
    name = "apps.projects"

    def ready(self) -> None:
        from apps.core.events.following import followers
        from apps.projects.kinds import ProjectKind
        from apps.projects.live import follow
        from apps.things.kinds import register

        followers.append(follow)
        register(ProjectKind())

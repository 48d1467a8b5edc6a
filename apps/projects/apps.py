from django.apps import AppConfig


class ProjectsConfig(AppConfig):
    name = "apps.projects"

    def ready(self) -> None:
        from apps.accounts.registration import inviters
        from apps.core.events.following import followers
        from apps.projects.kinds import ProjectKind
        from apps.projects.live import follow
        from apps.projects.members import invited_address
        from apps.things.kinds import register

        followers.append(follow)
        inviters.append(invited_address)
        register(ProjectKind())
